import java.sql.*;
import java.util.*;

/** Drives the JDBC driver. The PG* variables say where to connect. */
public class Jdbc {
    public static void main(String[] args) throws Exception {
        var env = System.getenv();
        var url = "jdbc:postgresql://%s:%s/%s".formatted(env.get("PGHOST"), env.get("PGPORT"), env.get("PGDATABASE"));
        try (var connection = DriverManager.getConnection(url, env.get("PGUSER"), env.get("PGPASSWORD"))) {
            var meta = connection.getMetaData();
            print("tables:", new TreeSet<>(column(meta.getTables(null, "public", "%", new String[] {"TABLE", "VIEW"}), "TABLE_NAME")));
            print("columns:", column(meta.getColumns(null, "public", "orders", "%"), "COLUMN_NAME"));
            copySamples(connection);
            stream(connection);
            failAndCancel(connection.createStatement());
            describe(connection, meta);
        }
    }

    static List<String> column(ResultSet rows, String name) throws SQLException {
        var values = new ArrayList<String>();
        while (rows.next()) values.add(rows.getString(name));
        return values;
    }

    static void print(String label, Collection<String> values) {
        System.out.println(label + " " + String.join(" ", values));
    }

    /** After five executions the driver prepares a statement on the server and turns to binary values. */
    static void copySamples(Connection connection) throws SQLException {
        var select = connection.prepareStatement("SELECT * FROM samples");
        var insert = connection.prepareStatement("INSERT INTO copies VALUES (?" + ", ?".repeat(20) + ")");
        for (int round = 0; round < 7; round++) {
            for (var rows = select.executeQuery(); rows.next(); insert.addBatch()) {
                for (int i = 1; i <= 21; i++) insert.setObject(i, rows.getObject(i));
            }
            insert.executeBatch();
        }
    }

    static void stream(Connection connection) throws SQLException {
        connection.setAutoCommit(false);
        var statement = connection.createStatement();
        statement.setFetchSize(5000);
        long total = 0;
        for (var rows = statement.executeQuery("SELECT i FROM generate_series(1, 100000) AS i"); rows.next(); ) total += rows.getInt(1);
        System.out.println("streamed: " + total);
        connection.setAutoCommit(true);
    }

    static void failAndCancel(Statement statement) throws SQLException {
        try {
            statement.execute("SELECT 1 / 0");
        } catch (SQLException e) {
            print("error: " + e.getSQLState() + " then", column(statement.executeQuery("SELECT 1 AS one"), "one"));
        }
        try {
            statement.setQueryTimeout(1);
            statement.execute("SELECT pg_sleep(600)");
        } catch (SQLException e) {
            System.out.println("cancel: " + e.getSQLState());
        }
    }

    static void describe(Connection connection, DatabaseMetaData meta) throws SQLException {
        print("types:", column(meta.getColumns(null, "public", "orders", "%"), "TYPE_NAME"));
        print("key:", column(meta.getPrimaryKeys(null, "public", "orders"), "COLUMN_NAME"));
        print("references:", column(meta.getImportedKeys(null, "public", "orders"), "PKTABLE_NAME"));
        print("referenced by:", column(meta.getExportedKeys(null, "public", "samples"), "FKTABLE_NAME"));
        print("indexed:", column(meta.getIndexInfo(null, "public", "orders", false, false), "COLUMN_NAME"));
        print("comment:", column(meta.getTables(null, "public", "orders", null), "REMARKS"));
        print("schemas:", column(meta.getSchemas(null, "p%c"), "TABLE_SCHEM"));
        print("rights:", column(meta.getTablePrivileges(null, "public", "orders"), "PRIVILEGE"));
        print("identifier:", column(meta.getBestRowIdentifier(null, "public", "orders", 0, false), "COLUMN_NAME"));

        var insert = connection.prepareStatement("INSERT INTO orders (sample) VALUES (1)", Statement.RETURN_GENERATED_KEYS);
        insert.execute();
        print("generated:", column(insert.getGeneratedKeys(), "id"));
        var result = connection.prepareStatement("SELECT id FROM orders").getMetaData();
        System.out.println("result: " + result.getTableName(1) + " " + result.isAutoIncrement(1) + " " + result.isNullable(1));

        // What these list differs from server to server, but they must not fail.
        meta.getTypeInfo();
        meta.getCatalogs();
        meta.getSQLKeywords();
        meta.getFunctions(null, null, "%");
        meta.getFunctionColumns(null, null, "lower", "%");
        meta.getProcedures(null, null, "%");
        meta.getUDTs(null, null, "%", null);
        meta.getColumnPrivileges(null, "public", "orders", "%");
        meta.getMaxColumnNameLength();
        meta.getDefaultTransactionIsolation();
        meta.getClientInfoProperties();
        connection.getSchema();
        connection.getTransactionIsolation();
    }
}
