// format-1.1/ holds a library as the release of that format built it, with its sources. Never refresh it.
import { expect } from "chai";
import { Project } from "../support/project.mjs";
import { installReleased, quietly } from "./support.mjs";

const application = (main) => installReleased(new Project({ "src/main.ts": main }), "format-1.1", "@acme/desk");

describe("a library built in format 1.1", () => {
  it("still runs its own woven code", () => {
    const app = application("").write({ "out/main.js": 'import { tour } from "@acme/desk"; await tour();' });
    expect(app.run()).to.eql([
      ...["ahead", "settled 2", "queried", "1 2 3"],
      ...[
        'given [{"id":4}]',
        'given [{"id":5}]',
        'given [{"zone":"z"}]',
        "asked by ask",
        "4 5 12 undefined",
        "true,true",
      ],
      ...["parameter undefined", "step 1", "step 2", "caught in run"],
      ...["role clerk read", "role clerk refund", "swapping 6", "routed route /own"],
    ]);
  });

  // `Audit` says nothing of inheritance, nothing reads `Unread`, and the aspect `Idle` matches nothing here.
  it("advises an application, in whose build nothing that it could not state is an error", () => {
    const main = `
      import { type Annotation, Aspect, Before, type JoinPoint } from "heddle";
      import { Archive, Audit, charge, Ledger, route, Secure, Tag, Vault } from "@acme/desk";
      @Aspect() export class Calls {
        @Before("call(@Audit(level = 'high') * charge(..)) && @annotation(audit)")
        say(jp: JoinPoint, audit: Annotation<typeof Audit>) { console.log("calling", jp.signature.name, audit.value.level); }
      }
      class Journal extends Ledger {
        override post() {}
        override read() {}
        override idle() {}
        @Audit({ level: "high" }) sign() {}
        @Audit({ level: "low" }) peek() {}
        @Secure("owner") burn() {}
      }
      class Attic extends Archive { override store() {} sweep() {} }
      class Safe extends Vault { override open() {} }
      class MailJob {
        run(@Tag("id") _id = 1) { try { this.step(); this.step(); throw new RangeError(); } catch {} }
        step() {}
      }
      const journal = new Journal();
      journal.post(); journal.close(); journal.read(); journal.idle(); journal.sign(); journal.peek(); journal.burn();
      new Attic().store(); new Attic().sweep(); new Safe().open();
      charge(1);
      route("/mail", () => new MailJob().run());`;
    const app = application(main).configure({
      options: { experimentalDecorators: true },
      plugin: { aspectPath: ["@acme/desk"] },
    });
    expect(quietly(app).run()).to.eql([
      ...["audit close", "role clerk read", "audit sign", "role owner burn", "role keeper open"],
      ...["calling charge high", "audit charge"],
      ...["routed route /mail", "parameter Tag", "step 1", "step 2", "caught in run"],
    ]);
  });
});
