"""Drives the Python client that the argument names. The PG* variables say where to connect."""

import asyncio
import contextlib
import os
import sys
import threading

TABLES = "SELECT table_name FROM information_schema.tables WHERE table_schema = 'public' ORDER BY 1"
COLUMNS = "SELECT column_name FROM information_schema.columns WHERE table_name = 'orders' ORDER BY ordinal_position"
SAMPLES = "SELECT * FROM samples"
MANY = "SELECT i FROM generate_series(1, 100000) AS i"
FAILING = "SELECT 1 / 0"
SLOW = "SELECT pg_sleep(600)"
WIDTH = 21


@contextlib.contextmanager
def cancelling(cancel):
    """Cancels again and again, as a request that comes before its statement does nothing."""
    done = threading.Event()

    def repeat():
        while not done.wait(0.1):
            cancel()

    thread = threading.Thread(target=repeat)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()


def first(rows):
    return [row[0] for row in rows]


def insert(marks):
    return f"INSERT INTO copies VALUES ({', '.join(marks)})"


def fail_and_cancel(connection, cursor, cancel, error, code):
    try:
        cursor.execute(FAILING)
    except error as e:
        connection.rollback()
        cursor.execute("SELECT 1")
        print("error:", code(e), "then", cursor.fetchone()[0])
    try:
        with cancelling(cancel):
            cursor.execute(SLOW)
    except error as e:
        print("cancel:", code(e))


def use_psycopg(connection, wrap, error, code, **options):
    cursor = connection.cursor(**options)
    for name, sql in ("tables:", TABLES), ("columns:", COLUMNS):
        cursor.execute(sql)
        print(name, *first(cursor))
    cursor.execute(SAMPLES)
    rows = [[wrap(v) if isinstance(v, dict) else v for v in row] for row in cursor]
    cursor.executemany(insert(["%s"] * WIDTH), rows)
    with connection.cursor("many", **options) as many:
        many.execute(MANY)
        print("streamed:", sum(first(many)))
    connection.commit()
    fail_and_cancel(connection, cursor, connection.cancel, error, code)


def psycopg_2():
    import psycopg2.extras

    use_psycopg(psycopg2.connect(""), psycopg2.extras.Json, psycopg2.Error, lambda e: e.pgcode)


def psycopg_3(binary=False):
    import psycopg.types.json

    use_psycopg(psycopg.connect(), psycopg.types.json.Jsonb, psycopg.Error, lambda e: e.sqlstate, binary=binary)


def psycopg_3_binary():
    psycopg_3(binary=True)


async def use_asyncpg():
    import asyncpg

    async with asyncpg.create_pool(min_size=1) as pool, pool.acquire() as connection:
        print("tables:", *first(await connection.fetch(TABLES)))
        print("columns:", *first(await connection.fetch(COLUMNS)))
        rows = await connection.fetch(SAMPLES)
        await connection.executemany(insert(f"${i + 1}" for i in range(WIDTH)), rows[:2])
        await connection.copy_records_to_table("copies", records=rows[2:])
        async with connection.transaction():
            print("streamed:", sum([row[0] async for row in connection.cursor(MANY, prefetch=5000)]))
        try:
            await connection.execute(FAILING)
        except asyncpg.PostgresError as e:
            print("error:", e.sqlstate, "then", await connection.fetchval("SELECT 1"))
        # A timeout sends a cancel request, hides the server's error, and makes the next query wait for it.
        with contextlib.suppress(asyncio.TimeoutError):
            await connection.execute(SLOW, timeout=1)
        print("after a timeout:", await connection.fetchval("SELECT 1"))


def asyncpg_():
    asyncio.run(use_asyncpg())


def sqlalchemy_():
    import sqlalchemy as sa

    engine = sa.create_engine("postgresql://")
    metadata = sa.MetaData()
    metadata.reflect(engine, views=True)
    orders = metadata.tables["orders"]
    print("tables:", *sorted(metadata.tables))
    print("columns:", *orders.columns.keys())
    with engine.begin() as connection:
        rows = connection.execute(metadata.tables["samples"].select()).mappings()
        values = [{k: sa.null() if v is None else v for k, v in row.items()} for row in rows]
        for row in values:
            connection.execute(metadata.tables["copies"].insert().values(row))
        print("streamed:", sum(first(connection.execution_options(stream_results=True).execute(sa.text(MANY)))))
    raw = engine.raw_connection()
    fail_and_cancel(raw, raw.cursor(), raw.cancel, engine.dialect.dbapi.Error, lambda e: e.pgcode)

    inspector = sa.inspect(engine)
    print("types:", *(f"{c.type};" for c in orders.columns))
    print("key:", *orders.primary_key.columns.keys())
    print("references:", *(key.target_fullname for key in orders.foreign_keys))
    print("indexes:", *(f"{i['name']}({','.join(i['column_names'])})" for i in inspector.get_indexes("orders")))
    print("comments:", orders.comment, "/", orders.c.price.comment)


def pandas_():
    import pandas
    import sqlalchemy as sa

    engine = sa.create_engine("postgresql://")
    print("tables:", *pandas.read_sql(TABLES, engine).table_name)
    print("columns:", *pandas.read_sql("orders", engine).columns)
    print("streamed:", sum(chunk.i.sum() for chunk in pandas.read_sql(MANY, engine, chunksize=10000)))
    frame = pandas.DataFrame({
        "i": [1, 2], "f": [0.5, None], "b": [True, False], "t": ["é", None],
        "ts": pandas.to_datetime(["2024-02-29 01:02:03", None]), "tz": pandas.to_datetime(["2024-07-01", None], utc=True),
    })
    for method in None, "multi":
        frame.to_sql("frame", engine, if_exists="replace", method=method)
        print("frame:", frame.equals(pandas.read_sql("frame", engine).drop(columns="index")))


def odbc():
    import pyodbc

    connection = pyodbc.connect(
        "Driver={{PostgreSQL Unicode}};Server={PGHOST};Port={PGPORT};Database={PGDATABASE};Uid={PGUSER};Pwd={PGPASSWORD}".format(**os.environ))
    cursor = connection.cursor()
    print("tables:", *sorted(row.table_name for row in cursor.tables(schema="public")))
    print("columns:", *(row.column_name for row in cursor.columns("orders")))
    cursor.executemany(insert("?" * WIDTH), cursor.execute(SAMPLES).fetchall())
    print("streamed:", sum(first(cursor.execute(MANY))))
    connection.commit()
    fail_and_cancel(connection, cursor, cursor.cancel, pyodbc.Error, lambda e: e.args[0])
    connection.rollback()
    print("key:", *(row[3] for row in cursor.primaryKeys("orders")))
    print("references:", *(f"{row[2]}.{row[3]}" for row in cursor.foreignKeys(foreignTable="orders", foreignSchema="public")))
    print("indexes:", *sorted({row[5] for row in cursor.statistics("orders") if row[5]}))


def pgcli():
    from pgcli.completion_refresher import CompletionRefresher
    from pgcli.pgcompleter import PGCompleter
    from pgcli.pgexecute import PGExecute
    from pgspecial.main import PGSpecial
    from prompt_toolkit.document import Document

    executor, special, completer = PGExecute(), PGSpecial(), PGCompleter()

    def run(sql):
        return list(next(executor.run(sql, special))[1])

    def complete(before, after, kinds):
        found = completer.get_completions(Document(before + after, len(before)), None)
        return sorted(c.text for c in found if c.display_meta_text in kinds)

    for refresh in CompletionRefresher.refreshers.values():
        refresh(completer, executor)
    print("tables:", *complete("SELECT * FROM public.", "", ("table", "view")))
    print("columns:", *first(run(r"\d+ orders")))
    print("streamed:", sum(first(run(MANY))))
    fail_and_cancel(executor.conn, executor.conn.cursor(), executor.conn.cancel, Exception, lambda e: e.sqlstate)
    print("completed:", *complete("SELECT pri", " FROM orders", ("column",)))
    for command in r"\dt+ \dv \di \ds \dn+ \df \du \l+ \dT \dx \db".split():
        run(command)


def psql_completion():
    import pexpect

    psql = pexpect.spawn("psql -X", env={**os.environ, "PSQL_HISTORY": os.devnull}, timeout=60, encoding="utf-8")
    print("completed:", end="")
    for typed, rest in [
        ("SELECT * FROM sam", "ples"), ("SELECT * FROM public.de", "ar"), ("UPDATE orders SET pri", "ce"), ("DROP INDEX orders_b", "y_price"),
        ("DROP SCHEMA pub", "lic"), ("SET statement_t", "imeout"), (r"\df generate_subs", "cripts"), ("ALTER ROLE postg", "res"),
    ]:
        psql.expect_exact("=# ")
        psql.send(typed + "\t")
        psql.expect_exact(typed + rest)
        print("", psql.after.split()[-1], end="")
        psql.send("\x15\n")
    print()
    psql.close()


{
    "psycopg2": psycopg_2, "psycopg": psycopg_3, "psycopg-binary": psycopg_3_binary, "asyncpg": asyncpg_, "sqlalchemy": sqlalchemy_,
    "pandas": pandas_, "odbc": odbc, "pgcli": pgcli, "psql-completion": psql_completion,
}[sys.argv[1]]()
