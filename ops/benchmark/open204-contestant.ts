import { join } from "node:path";
import type { Contestant } from "./contestant.ts";
import { writeOrders } from "./orders.ts";
import { openSession } from "./session.ts";

export async function openOpen204(folder: string): Promise<Contestant> {
  const session = await openSession(join(folder, "data"));
  return {
    prepareLoad(orders) {
      const path = join(folder, "orders.csv");
      writeOrders(path, orders);
      return () => session.load(path);
    },
    prepareQuery:
      () =>
      async ({ soul }) =>
        Number(await session.enter(`BEGIN\n${soul}\nEND`)),
    close: () => session.close(),
  };
}
