package main

import (
	"crypto/tls"
	"fmt"
	"net"
	"os"
	"strings"

	"github.com/simdsrv/simdsrv/engine/roles"
	"github.com/simdsrv/simdsrv/server"
)

// accessConfig returns the part of the server's configuration that says who gets in.
func accessConfig(o options) (server.Config, error) {
	config := server.Config{
		MaxConnections: o.maxConnections,
		StartupTimeout: server.StartupTimeout,
		Password:       o.password,
		RequireTLS:     o.requireTLS,
	}
	if o.passwordFile != "" {
		var err error
		if config.Password, err = readPassword(o.passwordFile); err != nil {
			return config, fmt.Errorf("--password-file: %w", err)
		}
	}
	if o.tlsCert != "" {
		certificate, err := tls.LoadX509KeyPair(o.tlsCert, o.tlsKey)
		if err != nil {
			return config, fmt.Errorf("--tls-cert and --tls-key: %w", err)
		}
		config.TLS = &tls.Config{Certificates: []tls.Certificate{certificate}, MinVersion: tls.VersionTLS12}
	}
	return config, nil
}

func readPassword(path string) (string, error) {
	text, err := os.ReadFile(path)
	password := strings.TrimRight(string(text), "\r\n")
	if err == nil && password == "" {
		err = fmt.Errorf("%s is empty", path)
	}
	return password, err
}

// listenForSQL opens --listen. If anybody would get in, an address beyond loopback is refused before it is opened.
func listenForSQL(o options, config server.Config, first firstStart) (net.Listener, error) {
	address, err := net.ResolveTCPAddr("tcp", o.listen)
	if err != nil {
		return nil, fmt.Errorf("--listen: %w", err)
	}
	_, hasPassword := config.Engine.Verifier(roles.Owner)
	if !hasPassword && config.Password == "" && !first.hasPassword() && !o.allowNoPassword && !address.IP.IsLoopback() {
		variable := passwordVariable
		if first.dir != "" {
			variable = "POSTGRES_PASSWORD"
		}
		return nil, fmt.Errorf("--listen %s would let anyone on the network in: set %s or --password-file, or say that you mean it with --allow-no-password",
			o.listen, variable)
	}
	return listen("--listen", address.String())
}

// listen opens the address that a flag gives.
func listen(flagName, address string) (net.Listener, error) {
	listener, err := net.Listen("tcp", address)
	if err != nil {
		return nil, fmt.Errorf("%w (choose another address with %s)", err, flagName)
	}
	return listener, nil
}
