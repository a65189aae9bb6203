export { type AspectOverride, disableAspect, replaceAspect, restoreAspects } from "./overrides.js";
export { RecordingTransactionManager, type RecordedTransaction, type TransactionEvent } from "./recording-manager.js";
