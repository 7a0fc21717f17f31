package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"runtime"
	"strconv"
	"strings"
	"time"

	"github.com/simdsrv/simdsrv/engine/settings"
	"github.com/simdsrv/simdsrv/kernels"
)

const (
	passwordVariable      = "SIMDSRV_PASSWORD"
	defaultMaxConnections = 500
	maxThreads            = 1024
	maxMaxConnections     = 1 << 18
	// off turns the metrics listener off.
	off        = "off"
	jsonFormat = "json"
)

type options struct {
	listen, metricsListen   string
	isa                     kernels.Tier
	threads, maxConnections int
	memoryLimit             int64
	dataDir, dialect        string
	logFormat               string
	fileRoot                string
	slowQueryTime           time.Duration
	demo, pprof, version    bool
	firstStart              firstStart

	password, passwordFile      string
	tlsCert, tlsKey             string
	requireTLS, allowNoPassword bool
}

// flags declares the flags and sets o to their defaults.
func (o *options) flags() *flag.FlagSet {
	*o = options{isa: kernels.Best(), threads: runtime.GOMAXPROCS(0), maxConnections: defaultMaxConnections, memoryLimit: defaultMemoryLimit()}
	f := flag.NewFlagSet("simdsrv", flag.ContinueOnError)
	f.SetOutput(io.Discard)
	f.StringVar(&o.listen, "listen", "127.0.0.1:5433", "Serve PostgreSQL's protocol on `host:port`.")
	f.StringVar(&o.metricsListen, "metrics-listen", "127.0.0.1:9433", "Serve /metrics, /healthz and /readyz on `host:port`, or not at all with off.")
	f.Func("isa", "Use the kernels of a `tier`: avx512, avx2 or portable. Default: the best that the CPU has.", func(s string) (err error) {
		if o.isa, err = kernels.ParseTier(s); err == nil {
			_, err = kernels.New(o.isa)
		}
		return err
	})
	f.Func("threads", "Run queries on this `number` of threads. Default: GOMAXPROCS, the CPUs that the process may use.",
		countInto(&o.threads, maxThreads))
	f.Func("memory-limit", "Give tables and queries together this `size`, such as 1GiB. Default: 80% of the machine or cgroup.",
		func(s string) (err error) {
			o.memoryLimit, err = parseSize(s)
			return err
		})
	f.Func("max-connections", fmt.Sprintf("Admit this `number` of sessions at a time. Default: %d.", defaultMaxConnections),
		countInto(&o.maxConnections, maxMaxConnections))
	f.Func("sql-dialect", "Start sessions in this `dialect`: postgres or mysql. Default: postgres.", func(s string) error {
		var ok bool
		if o.dialect, ok = settings.ParseDialect(s); !ok {
			return errors.New("want postgres or mysql")
		}
		return nil
	})
	f.Func("log-format", "Write the log in this `format`: text or json. Default: text.", func(s string) error {
		if o.logFormat = s; s != "text" && s != jsonFormat {
			return errors.New("want text or json")
		}
		return nil
	})
	f.Func("slow-query-time", "Log the statements that take this `time` or more, such as 500ms. Default: 0, which logs none.", func(s string) (err error) {
		if o.slowQueryTime, err = time.ParseDuration(s); err != nil || o.slowQueryTime < 0 {
			return errors.New("want a time such as 500ms or 2s")
		}
		return nil
	})
	f.StringVar(&o.fileRoot, "file-root", "", "Let superusers read and write the files in this `folder`, with COPY, read_csv and read_parquet.")
	f.StringVar(&o.passwordFile, "password-file", "", "Require passwords, and take that of the role postgres from this `file`.")
	f.BoolVar(&o.allowNoPassword, "allow-no-password", false, "Listen beyond loopback although no password is set.")
	f.StringVar(&o.tlsCert, "tls-cert", "", "Offer TLS with the certificate chain in this PEM `file`.")
	f.StringVar(&o.tlsKey, "tls-key", "", "Take the certificate's private key from this PEM `file`.")
	f.BoolVar(&o.requireTLS, "require-tls", false, "Refuse clients that do not use TLS.")
	f.StringVar(&o.dataDir, "data-dir", "", "Keep all that is committed in this `folder`. Without it, nothing outlasts the process.")
	f.StringVar(&o.firstStart.dir, "init-dir", "", "At the first start, follow the POSTGRES_ variables and run the SQL files in this `folder`.")
	f.BoolVar(&o.demo, "demo", false, "Start with a generated star schema of three million sales.")
	f.BoolVar(&o.pprof, "pprof", false, "Serve Go's profiles at /debug/pprof/ on the metrics listener.")
	f.BoolVar(&o.version, "version", false, "Print the version and exit.")
	return f
}

func countInto(count *int, limit int) func(string) error {
	return func(s string) (err error) {
		if *count, err = strconv.Atoi(s); err != nil || *count < 1 || *count > limit {
			return fmt.Errorf("want a number from 1 to %d", limit)
		}
		return nil
	}
}

// parseOptions reads the arguments, and the variable of each flag that they leave out.
func parseOptions(args []string, getenv func(string) string) (options, error) {
	var o options
	flags := o.flags()
	if err := flags.Parse(args); errors.Is(err, flag.ErrHelp) {
		return o, err
	} else if err != nil {
		return o, flagError(err)
	}
	if flags.NArg() > 0 {
		return o, fmt.Errorf("unexpected argument %q (see --help)", flags.Arg(0))
	}
	// Images often set SIMDSRV_VERSION to a release's name, which must not stop the server.
	given := map[string]bool{"version": true}
	flags.Visit(func(f *flag.Flag) { given[f.Name] = true })
	var err error
	flags.VisitAll(func(f *flag.Flag) {
		variable := "SIMDSRV_" + strings.ToUpper(strings.ReplaceAll(f.Name, "-", "_"))
		if value := getenv(variable); value != "" && !given[f.Name] && err == nil {
			if err = f.Value.Set(value); err != nil {
				err = fmt.Errorf("invalid value %q for %s: %w", value, variable, err)
			}
		}
	})
	if err != nil {
		return o, err
	}
	o.password = getenv(passwordVariable)
	if o.firstStart.dir != "" {
		if err := o.readImageVariables(getenv); err != nil {
			return o, err
		}
	}
	return o, o.validate()
}

// flagError gives names two dashes, where package flag spells them with one.
func flagError(err error) error {
	return fmt.Errorf("%s (see --help)", strings.NewReplacer("flag -", "flag --", "for -", "for --", ": -", ": --").Replace(err.Error()))
}

func (o *options) validate() error {
	switch {
	case o.listen == "" || o.metricsListen == "":
		return errors.New("--listen and --metrics-listen need a host:port")
	case o.password != "" && o.passwordFile != "":
		return errors.New("give " + passwordVariable + " or --password-file, not both")
	case (o.tlsCert == "") != (o.tlsKey == ""):
		return errors.New("--tls-cert and --tls-key go together")
	case o.requireTLS && o.tlsCert == "":
		return errors.New("--require-tls needs --tls-cert and --tls-key")
	case o.pprof && o.metricsListen == off:
		return errors.New("--pprof needs the metrics listener")
	}
	return nil
}

// describe returns a flag's spelling, with its argument, and its explanation, with its default.
func describe(f *flag.Flag) (spelling, text string) {
	argument, text := flag.UnquoteUsage(f)
	if f.DefValue != "" && f.DefValue != "false" {
		text += " Default: " + f.DefValue + "."
	}
	return strings.TrimSpace("--" + f.Name + " " + argument), text
}

func printFlags(w io.Writer, flags *flag.FlagSet) {
	flags.VisitAll(func(f *flag.Flag) {
		spelling, text := describe(f)
		fmt.Fprintf(w, "  %s\n      %s\n", spelling, text)
	})
}

func printUsage(w io.Writer) {
	fmt.Fprint(w, "simdsrv is an in-memory analytics server that speaks PostgreSQL's protocol.\n\nUsage: simdsrv [flags]\n"+
		"       simdsrv load [flags] FILE...   (see simdsrv load --help)\n"+
		"       simdsrv health [flags]         (exits with 0 if the server at --metrics-listen is ready)\n\n")
	printFlags(w, new(options).flags())
	fmt.Fprintf(w, "\nA setting can also be a variable: SIMDSRV_MEMORY_LIMIT for --memory-limit. %s gives the password itself.\n", passwordVariable)
}
