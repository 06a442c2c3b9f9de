export type { TxthLine, TxthRead } from "../txth/trace.ts";
export { type ExplainOptions, explainTxth, type TxthExplanation } from "./explain-txth.ts";
