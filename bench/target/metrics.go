package target

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"regexp"
	"strconv"
)

// Facts are what a server says about itself.
type Facts struct {
	Tier       string
	TableBytes float64
}

var (
	tierLabel  = regexp.MustCompile(`(?m)^simdsrv_build_info\{.*tier="(\w+)"`)
	tableBytes = regexp.MustCompile(`(?m)^simdsrv_table_bytes (\S+)$`)
)

func fetchMetrics(ctx context.Context, addr string) ([]byte, error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, "http://"+addr+"/metrics", http.NoBody)
	if err != nil {
		return nil, err
	}
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return nil, err
	}
	body, err := io.ReadAll(response.Body)
	return body, errors.Join(err, response.Body.Close())
}

// Gauge reads one series without labels from a server's metrics listener at host:port.
func Gauge(ctx context.Context, addr, name string) (float64, error) {
	body, err := fetchMetrics(ctx, addr)
	if err != nil {
		return 0, err
	}
	match := regexp.MustCompile(`(?m)^` + name + ` (\S+)$`).FindSubmatch(body)
	if match == nil {
		return 0, fmt.Errorf("%s does not serve %s", addr, name)
	}
	return strconv.ParseFloat(string(match[1]), 64)
}

// Scrape reads a server's facts from its metrics listener at host:port.
func Scrape(ctx context.Context, addr string) (Facts, error) {
	body, err := fetchMetrics(ctx, addr)
	if err != nil {
		return Facts{}, err
	}
	tier, size := tierLabel.FindSubmatch(body), tableBytes.FindSubmatch(body)
	if tier == nil || size == nil {
		return Facts{}, fmt.Errorf("%s does not serve simdsrv's metrics", addr)
	}
	bytes, err := strconv.ParseFloat(string(size[1]), 64)
	return Facts{Tier: string(tier[1]), TableBytes: bytes}, err
}
