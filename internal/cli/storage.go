package cli

import (
	"github.com/spf13/pflag"

	"pressmark/internal/app"
)

func addStorageFlags(flags *pflag.FlagSet, s *app.Storage) {
	flags.StringVar(&s.Data, "data", s.Data, "folder for the private database, blobs and admin.key")
	flags.StringVar(&s.Database, "database", "", "URL of a PostgreSQL database, in place of the private one")
	flags.StringVar(&s.EventStore, "event-store", "", "esdb://HOST:PORT of an EventStoreDB for the log (default: a table in the database)")
	flags.StringVar(&s.Blobs, "blobs", "", "folder for blobs, or s3://bucket/prefix?endpoint=URL with PRESSMARK_S3_ACCESS_KEY and PRESSMARK_S3_SECRET_KEY (default: blobs in the data folder)")
}
