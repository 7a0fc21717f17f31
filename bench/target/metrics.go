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

// Scrape reads a server's facts from its metrics listener at host:port.
func Scrape(ctx context.Context, addr string) (Facts, error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, "http://"+addr+"/metrics", http.NoBody)
	if err != nil {
		return Facts{}, err
	}
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return Facts{}, err
	}
	body, err := io.ReadAll(response.Body)
	if err := errors.Join(err, response.Body.Close()); err != nil {
		return Facts{}, err
	}
	tier, size := tierLabel.FindSubmatch(body), tableBytes.FindSubmatch(body)
	if tier == nil || size == nil {
		return Facts{}, fmt.Errorf("%s does not serve simdsrv's metrics", addr)
	}
	bytes, err := strconv.ParseFloat(string(size[1]), 64)
	return Facts{Tier: string(tier[1]), TableBytes: bytes}, err
}
