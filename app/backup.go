package app

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"pressmark/app/internal/backup"
	"pressmark/app/internal/server"
)

func newBackupCommand() *cobra.Command {
	var overwrite, skipLost bool
	cmd := maintenanceCommand(&cobra.Command{
		Use:   "backup FILE",
		Short: "Write the log, the blobs and the accounts to one file",
		Long: `Backup writes the site as it is at one moment to a zip file; with - as FILE, to
standard output. The server may be up or down. The file holds password hashes,
addresses and restricted works, and is not encrypted.`,
		Example: `  pressmark backup press.zip
  pressmark backup - --data /srv/pressmark | gpg --encrypt -r ops > press.zip.gpg`,
		Args: cobra.ExactArgs(1),
	}, func(cmd *cobra.Command, u server.Maintenance, args []string) (commandOutput, error) {
		var summary backup.Summary
		write := func(out io.Writer) (err error) {
			buffered := bufio.NewWriterSize(out, 1<<20)
			if summary, err = u.Backup(cmd.Context(), buffered, skipLost); err != nil {
				return err
			}
			return buffered.Flush()
		}
		err := writeBackup(cmd, args[0], overwrite, write)
		return commandOutput{result: summary, text: "Backed up " + describeBackup(summary)}, err
	})
	cmd.Flags().BoolVar(&overwrite, "overwrite", false, "replace FILE, once the new backup is whole")
	cmd.Flags().BoolVar(&skipLost, "skip-lost", false, "leave out blobs that are missing or damaged, and list them")
	return cmd
}

func writeBackup(cmd *cobra.Command, path string, overwrite bool, write func(io.Writer) error) error {
	if path == standardOutput {
		if term.IsTerminal(int(os.Stdout.Fd())) {
			return errors.New("a backup is not text: name a file, or redirect the output")
		}
		cmd.SetOut(cmd.ErrOrStderr())
		return write(os.Stdout)
	}
	switch there, err := os.Stat(path); {
	case err == nil && !there.Mode().IsRegular():
		return fmt.Errorf("%s is not a file: name one, such as press.zip", path)
	case err == nil && !overwrite:
		return fmt.Errorf("%s exists: give another name, or --overwrite", path)
	}
	if err := writeDurably(path, write); err != nil {
		return fmt.Errorf("%s was not written: %w", path, err)
	}
	return nil
}

// writeDurably gives the file its name only once it is whole and on disk.
func writeDurably(path string, write func(io.Writer) error) error {
	dir, err := os.Open(filepath.Dir(path))
	if err != nil {
		return err
	}
	defer dir.Close()
	if err := replaceFile(path, 0o600, func(temp *os.File) error { return errors.Join(write(temp), temp.Sync()) }); err != nil {
		return err
	}
	return dir.Sync()
}

func describeBackup(s backup.Summary) string {
	text := fmt.Sprintf("%d events, %d blobs (%s) and %d rows, as of %s\n", s.Events, s.Blobs, roughSize(s.Bytes), s.Rows, s.Created.Format(time.RFC3339))
	for _, hash := range s.Lost {
		text += fmt.Sprintf("The blob %s was lost, and is not in the backup\n", hash)
	}
	return text
}

func newRestoreCommand() *cobra.Command {
	var keepLog bool
	cmd := maintenanceCommand(&cobra.Command{
		Use:   "restore FILE",
		Short: "Load a backup into empty storage",
		Long: `Restore checks a backup, loads it into a new data folder or an empty database, and
builds the read models. It overwrites nothing, and can be run again if it is
interrupted. The storage need not be of the kind that was backed up.`,
		Example: `  pressmark restore press.zip --data /srv/pressmark
  pressmark restore press.zip --database postgres://press@db/press --event-store esdb://press:PASSWORD@events:2113`,
		Args: cobra.ExactArgs(1),
	}, func(cmd *cobra.Command, u server.Maintenance, args []string) (commandOutput, error) {
		summary, err := u.Restore(cmd.Context(), args[0], keepLog)
		text := "Restored " + describeBackup(summary)
		if _, err := os.Stat(u.AdminKeyFile()); err != nil {
			text += "Passwords and keys work as before. No backup holds admin.key: serve --renew-admin writes a new one.\n"
		}
		return commandOutput{result: summary, text: text}, err
	})
	cmd.Flags().BoolVar(&keepLog, "keep-log", false, "only the database was lost: keep the later events in --event-store, and their blobs")
	return cmd
}
