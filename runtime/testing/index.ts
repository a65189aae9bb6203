export { type AspectOverride, disableAspect, replaceAspect, resetAnnotations, restoreAspects } from "./overrides.js";
export { RecordingTransactionManager, type RecordedTransaction, type TransactionEvent } from "./recording-manager.js";
