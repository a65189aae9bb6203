import { useErrorLogger } from "heddle/web";

/** Call it in a `describe`. The array holds the messages of the errors that the running test has logged. */
export function loggedMessages() {
  const logged = [];
  beforeEach(() => {
    logged.length = 0;
    useErrorLogger((error) => logged.push(error.message));
  });
  after(() => useErrorLogger(undefined));
  return logged;
}
