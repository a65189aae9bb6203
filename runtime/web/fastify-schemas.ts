// Serializes a body through the route's response schema, which may be what keeps a field private.
import type { FastifyReply } from "fastify";

/** The key of the schema that Fastify would choose, if that one lists its content types under `content`. */
function keyOfContentSchema(reply: FastifyReply, status: number): string | undefined {
  const key = [String(status), `${String(status).charAt(0)}xx`, "default"].find((each) =>
    reply.getSerializationFunction(each),
  );
  return key && typeof reply.getSerializationFunction(key) !== "function" ? key : undefined;
}

export function serialize(
  reply: FastifyReply,
  body: unknown,
  status: number,
  contentType: string,
): string | Buffer | undefined {
  try {
    // Only this knows of a serializer that the application has set, which comes before any schema.
    return reply.code(status).serialize(body) as string | Buffer | undefined;
  } catch (error) {
    // It takes no content type, and so fails where the schema depends on one.
    const key = error instanceof TypeError && keyOfContentSchema(reply, status);
    if (!key) throw error;
    const mediaType = contentType.replace(/;.*/s, "").trim().toLowerCase();
    const write = reply.getSerializationFunction(key, mediaType) ?? reply.getSerializationFunction(key, "*/*");
    return (write ?? JSON.stringify)(body as Record<string, unknown>);
  }
}
