import { check } from "../../src/library/claims/check.ts";
import { modelOf } from "./models.ts";

export const SEIR = `
dS/dt = Lambda - beta*S*I - mu*S
dE/dt = beta*S*I - (sigma + mu)*E
dI/dt = sigma*E - (gamma + mu)*I
dR/dt = gamma*I - mu*R
N = S + E + I + R
Lambda = 10
beta = 0.0005
mu = 0.01
gamma = 0.2
sigma = 0.25
S(0) = 990
I(0) = 10
scenario low: beta = 0.0001
`;

/** The results of some `check` and `let` lines about a model. */
export const claimsOf = async (lines, model = SEIR) => (await check(modelOf(`${model}\n${lines}`))).claims;

/** The result of one statement with its clauses. */
export const claimOf = async (statement, model = SEIR) => (await claimsOf(`check "x": ${statement}`, model))[0];
