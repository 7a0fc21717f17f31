// Package integration tests the server from outside, over TCP, as its clients see it.
//
// Its heart is the SQL corpus: each testdata/NAME.sql, in the form that package corpus describes, must give
// what real PostgreSQL 15 gave, which is recorded in NAME.out. PostgreSQL is needed only to record:
//
//	go test ./integration -run TestCorpus/default/basics
//	go test ./integration -run TestRecordings/basics -postgres "$URL" -record
//	go test ./integration -run TestCorpus/default -postgres "$URL" -file /path/to/any.sql
//
// The last form compares a file that has no recording with live PostgreSQL. The URL must name a user who may
// create databases, in a cluster whose locale is C.UTF-8. The configurations that take quadratic time leave out
// a script with a long generate_series(1, N). With -short the corpus runs in only two configurations.
package integration
