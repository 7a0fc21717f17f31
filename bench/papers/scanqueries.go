package main

import (
	"fmt"

	"github.com/simdsrv/simdsrv/bench/chart"
)

// scanRows is the size of the tables that whole queries scan.
const scanRows = 1 << 20

// scattered is a value below n for row i, in no order that a branch predictor could learn.
func scattered(salt, n int) string {
	return fmt.Sprintf("((i::bigint + %[1]d) * (i + 7 * %[1]d) %% 1000003 * 48271 %% 2147483647 %% %[2]d)::int", salt*1009, n)
}

// predicateTrees is figure 5 of VIP: a disjunction like that of TPC-H's query 19, on byte codes and on packed ones.
func predicateTrees(l *lab) ([]*chart.Chart, error) {
	columns := fmt.Sprintf("AS SELECT i AS id, 'b' || %s AS brand, 'c' || %s AS container, %s AS size FROM generate_series(1, %d) AS i;",
		scattered(1, 25), scattered(2, 40), scattered(3, 50), scanRows)
	c := &chart.Chart{
		Name: "trees", Title: "A disjunction of three-column conjunctions, whole query", X: chart.Axis{Label: "arms"}, Y: chart.Throughput(),
	}
	for _, k := range l.tiers {
		d := l.database(k, "CREATE TABLE bytes "+columns+"SET simdsrv.dictionary_codes = packed; CREATE TABLE packed "+columns)
		condition, tier := "false", k.Tier().String()
		for arm := 1; arm <= 5; arm++ {
			condition += fmt.Sprintf(" OR brand = 'b%[1]d' AND container IN ('c%[1]d', 'c1%[1]d', 'c2%[1]d', 'c3%[1]d') AND size <= %[2]d", arm, 5*arm)
			// No rule sees through the CASE, so its condition runs on decoded batches.
			c.Add("decoded batches", tier, float64(arm), d.rate(scanRows, "SELECT sum(id) FROM bytes WHERE CASE WHEN "+condition+" THEN 1 END = 1"))
			c.Add("tree, byte codes", tier, float64(arm), d.rate(scanRows, "SELECT sum(id) FROM bytes WHERE "+condition))
			c.Add("tree, packed codes", tier, float64(arm), d.rate(scanRows, "SELECT sum(id) FROM packed WHERE "+condition))
		}
		if d.err != nil {
			return nil, d.err
		}
	}
	return []*chart.Chart{c}, nil
}

// scanRefill is figures 7 and 8 of Lane refill: a query like TPC-H's first, by selectivity and by threshold.
func scanRefill(l *lab) ([]*chart.Chart, error) {
	setup := fmt.Sprintf(`CREATE TABLE items AS SELECT %s AS day, (%s)::text AS flag, (%s)::text AS status, %s AS quantity,
		(%s / 100.0)::numeric(15,2) AS price, (%s / 100.0)::numeric(15,2) AS discount FROM generate_series(1, %d) AS i`,
		scattered(1, 1000), scattered(2, 3), scattered(3, 2), scattered(4, 50), scattered(5, 10_000_000), scattered(6, 11), scanRows)
	const query = `SET simdsrv.refill_strategy = %s; SET simdsrv.refill_threshold = %v;
		SELECT flag, status, sum(quantity), sum(price), sum(price * (1 - discount)), avg(discount), count(*)
		FROM items WHERE day < %.0f GROUP BY 1, 2`
	bySelectivity := &chart.Chart{
		Name: "scan-refill", Title: "Idle lanes between a scan and an aggregation, whole query",
		X: chart.Axis{Label: "% of rows that qualify"}, Y: chart.Axis{Label: chart.Throughput().Label, Log: true},
	}
	byThreshold := &chart.Chart{
		Name: "scan-threshold", Title: "The same query with 10% of the rows", X: chart.Axis{Label: "refill threshold, % of lanes"}, Y: chart.Throughput(),
	}
	for _, k := range l.tiers {
		d, tier := l.database(k, setup), k.Tier().String()
		for _, strategy := range []string{"divergent", "partial", "buffered", "materialize", "auto"} {
			for _, percent := range []float64{1, 10, 50, 90, 95, 98, 99.5} {
				bySelectivity.Add(strategy, tier, percent, d.rate(scanRows, fmt.Sprintf(query, strategy, "auto", 10*percent)))
			}
		}
		for _, strategy := range []string{"partial", "buffered"} {
			for _, threshold := range []float64{25, 50, 75, 100} {
				byThreshold.Add(strategy, tier, threshold, d.rate(scanRows, fmt.Sprintf(query, strategy, threshold, 100.0)))
			}
		}
		if d.err != nil {
			return nil, d.err
		}
	}
	return []*chart.Chart{bySelectivity, byThreshold}, nil
}
