export type { TxthGuess } from "../txth/guess/guess.ts";
export type { TxthLine, TxthRead } from "../txth/trace.ts";
export { type ExplainOptions, explainTxth, type TxthExplanation } from "./explain-txth.ts";
export { guessTxth } from "./guess-txth.ts";
