/**
 * `env` for a process that reaches no server. Node reads the bundle that this variable names at every start, which takes
 * longer than many of the programs here.
 */
export function offline({ NODE_EXTRA_CA_CERTS: _certificates, ...env } = process.env) {
  return env;
}
