package postgres

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/user"
	"path/filepath"
	"strconv"
	"syscall"
)

// account is the user who runs PostgreSQL under root, since it refuses to run as root.
// A nil account is this process's own user.
type account struct {
	name     string
	uid, gid int
}

func (a *account) credential() *syscall.Credential {
	if a == nil {
		return nil
	}
	return &syscall.Credential{Uid: uint32(a.uid), Gid: uint32(a.gid)}
}

// chown makes the account the owner of a folder and all in it.
func (a *account) chown(dir string) error {
	if a == nil {
		return nil
	}
	return filepath.WalkDir(dir, func(path string, _ fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		return os.Lchown(path, a.uid, a.gid)
	})
}

// chooseUser keeps the owner of an existing cluster, unless that is root, as
// it is after root has copied the folder.
func (c *cluster) chooseUser() (err error) {
	if os.Geteuid() != 0 {
		return nil
	}
	owner, exists := ownerOf(c.path(clusterDir))
	if exists && owner.uid != 0 {
		c.user = owner
		return c.checkAccess(c.dataDir)
	}
	if c.user, err = unprivileged(); err != nil {
		return err
	}
	if err := c.checkAccess(c.dataDir); err != nil || !exists {
		return err
	}
	return errors.Join(os.Chmod(c.path(clusterDir), 0o700), c.user.chown(c.path(clusterDir)))
}

func ownerOf(path string) (owner *account, exists bool) {
	var stat syscall.Stat_t
	if syscall.Stat(path, &stat) != nil {
		return nil, false
	}
	owner = &account{name: strconv.Itoa(int(stat.Uid)), uid: int(stat.Uid), gid: int(stat.Gid)}
	if u, err := user.LookupId(owner.name); err == nil {
		owner.name = u.Username
	}
	return owner, true
}

func unprivileged() (*account, error) {
	for _, name := range []string{"postgres", "nobody"} {
		if u, err := user.Lookup(name); err == nil {
			uid, uidErr := strconv.Atoi(u.Uid)
			gid, gidErr := strconv.Atoi(u.Gid)
			return &account{name: name, uid: uid, gid: gid}, errors.Join(uidErr, gidErr)
		}
	}
	return nil, errors.New("PostgreSQL cannot run as root, and there is no user postgres or nobody: create one, or run as an ordinary user")
}

// checkAccess names the outermost folder that denies the account access to dir. It
// asks the kernel, since modes alone do not tell.
func (c *cluster) checkAccess(dir string) error {
	probe := c.command("postgres", "--version")
	probe.Dir = dir
	err := probe.Run()
	if err == nil {
		return nil
	}
	if dir == filepath.Dir(dir) {
		return fmt.Errorf("run %s as the user %s: %w", probe.Path, c.user.name, err)
	}
	if err := c.checkAccess(filepath.Dir(dir)); err != nil {
		return err
	}
	return fmt.Errorf("PostgreSQL cannot run as root, and the user %s cannot reach %s, because %s is closed to them: "+
		"give another folder with --data, such as /var/lib/pressmark, or run `chmod o+x %[3]s`", c.user.name, c.dataDir, dir)
}
