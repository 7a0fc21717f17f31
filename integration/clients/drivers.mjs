// Drives the Node.js client that the argument names. The PG* variables say where to connect.
const TABLES = "SELECT table_name AS v FROM information_schema.tables WHERE table_schema = 'public' ORDER BY 1";
const COLUMNS = "SELECT column_name AS v FROM information_schema.columns WHERE table_name = 'orders' ORDER BY ordinal_position";
const MANY = "SELECT v FROM generate_series(1, 100000) AS v";
const SLOW = "SELECT pg_sleep(600)";

const values = (rows) => rows.map((row) => row.v);
const sum = (rows) => values(rows).reduce((a, b) => a + b, 0);
const codeOf = (query) => query.then(() => "no error", (error) => error.code);

async function pg() {
  const { default: { Client, Query } } = await import("pg");
  const { default: Cursor } = await import("pg-cursor");
  const client = new Client();
  await client.connect();
  const rows = async (sql) => (await client.query(sql)).rows;
  console.log("tables:", ...values(await rows(TABLES)));
  console.log("columns:", ...values(await rows(COLUMNS)));
  for (const row of (await rows("SELECT * FROM samples")).map(Object.values)) {
    await client.query(`INSERT INTO copies VALUES (${row.map((_, i) => `$${i + 1}`)})`, row);
  }
  let total = 0;
  for (let cursor = client.query(new Cursor(MANY)), part; (part = await cursor.read(5000)).length > 0; ) total += sum(part);
  console.log("streamed:", total);
  console.log("error:", await codeOf(client.query("SELECT 1 / 0")), "then", sum(await rows("SELECT 1 AS v")));

  const slow = client.query(new Query(SLOW));
  const timer = setInterval(() => new Client().cancel(client, slow), 100);
  console.log("cancel:", (await new Promise((resolve) => slow.on("error", resolve))).code);
  clearInterval(timer);
  await client.end();
}

async function postgres() {
  const sql = (await import("postgres")).default({ max: 1 });
  console.log("tables:", ...values(await sql.unsafe(TABLES)));
  console.log("columns:", ...values(await sql.unsafe(COLUMNS)));
  for (const row of await sql`SELECT * FROM samples`) await sql`INSERT INTO copies ${sql(row)}`;
  let total = 0;
  for await (const part of sql.unsafe(MANY).cursor(5000)) total += sum(part);
  console.log("streamed:", total);
  console.log("error:", await codeOf(sql.begin((sql) => sql`SELECT 1 / 0`)), "then", sum(await sql`SELECT 1 AS v`));

  const slow = sql.unsafe(SLOW).execute();
  setTimeout(() => slow.cancel(), 1000); // a query can be cancelled only once
  console.log("cancel:", await codeOf(slow));
  await sql.end();
}

await { pg, postgres }[process.argv[2]]();
