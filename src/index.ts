export { InputError } from "./model/error.ts";
