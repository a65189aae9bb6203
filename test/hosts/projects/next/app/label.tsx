// Woven, and a client component only while its directive stays first.
"use client";
import { useState } from "react";

class ClientOrders {
  describe(): string {
    return "described";
  }
}

export function Label() {
  const [text] = useState(new ClientOrders().describe());
  return <p>{text}</p>;
}
