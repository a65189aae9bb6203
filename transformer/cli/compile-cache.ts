// From Node 22.8, V8's compiled code is kept between runs. It serves only the modules that load after this one.
import nodeModule from "node:module";

(nodeModule as { enableCompileCache?(): unknown }).enableCompileCache?.();
