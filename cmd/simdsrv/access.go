package main

import (
	"crypto/tls"
	"fmt"
	"net"
	"os"
	"strings"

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
		text, err := os.ReadFile(o.passwordFile)
		if err != nil {
			return config, fmt.Errorf("--password-file: %w", err)
		}
		if config.Password = strings.TrimRight(string(text), "\r\n"); config.Password == "" {
			return config, fmt.Errorf("--password-file: %s is empty", o.passwordFile)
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

// listen opens the address that a flag gives. With loopbackOnly, any other address is refused before it is opened.
func listen(flagName, address string, loopbackOnly bool) (net.Listener, error) {
	resolved, err := net.ResolveTCPAddr("tcp", address)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", flagName, err)
	}
	if loopbackOnly && !resolved.IP.IsLoopback() {
		return nil, fmt.Errorf("%s %s would let anyone on the network in: set %s or --password-file, or say that you mean it with --allow-no-password",
			flagName, address, passwordVariable)
	}
	listener, err := net.ListenTCP("tcp", resolved)
	if err != nil {
		return nil, fmt.Errorf("%w (choose another address with %s)", err, flagName)
	}
	return listener, nil
}
