#!/usr/bin/env python3
"""disk.py DIRECTORY [OPTION...] -- COMMAND...: runs a command with a FUSE file system over a directory.

It needs root and a mount namespace of its own. The file system starts with what the directory holds, and the directory
ends with what would be on the disk: only what was synced, if the power is cut. It prints how many changes were made.
"""
import argparse
import ctypes
import errno
import os
import shutil
import signal
import struct
import subprocess
import sys
import threading
import time

LOOKUP, FORGET, GETATTR, SETATTR, MKDIR, UNLINK, RMDIR, RENAME, LINK, OPEN, READ, WRITE = (
    1, 2, 3, 4, 9, 10, 11, 12, 13, 14, 15, 16)
STATFS, RELEASE, FSYNC, FLUSH, INIT, OPENDIR, READDIR, RELEASEDIR, FSYNCDIR, ACCESS, CREATE = (
    17, 18, 20, 25, 26, 27, 28, 29, 30, 34, 35)
INTERRUPT, BATCH_FORGET, RENAME2 = 36, 42, 45
CHANGES = {SETATTR, MKDIR, UNLINK, RMDIR, RENAME, LINK, WRITE, FSYNC, FSYNCDIR, CREATE, RENAME2}
libc = ctypes.CDLL(None, use_errno=True)


class Node:
    def __init__(self, nodes, content, modified=None):
        self.number = len(nodes) + 1
        nodes[self.number] = self
        self.content, self.synced = content, content.copy()
        self.modified = modified or time.time_ns()
        self.is_lost = False

    def attributes(self):
        is_directory = isinstance(self.content, dict)
        seconds, rest = divmod(self.modified, 10**9)
        return struct.pack("<6Q10I", self.number, len(self.content), 0, int(time.time()), seconds, seconds, 0, rest,
                           rest, 0o40700 if is_directory else 0o100600, 1, 0, 0, 0, 4096, 0)

    def entry(self):
        return struct.pack("<4Q2I", self.number, 0, 0, 0, 0, 0) + self.attributes()


class Disk:
    def __init__(self, options):
        self.options, self.nodes, self.listings, self.changes = options, {}, {}, 0
        self.is_cut = threading.Event()
        self.load(os.fsencode(options.directory))

    def load(self, path):
        if not os.path.isdir(path):
            with open(path, "rb") as file:
                return Node(self.nodes, bytearray(file.read()), os.stat(path).st_mtime_ns)
        node = Node(self.nodes, {})
        node.content = {name: self.load(os.path.join(path, name)) for name in os.listdir(path)}
        node.synced = node.content.copy()
        return node

    def save(self, node, path):
        is_directory = isinstance(node.content, dict)
        survives = not self.is_cut.is_set() or (is_directory and self.options.keeps_names)
        content = node.content if survives else node.synced
        if is_directory:
            os.makedirs(path, 0o700, exist_ok=True)
            for name, child in content.items():
                self.save(child, os.path.join(path, name))
        else:
            with open(path, "wb", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
                file.write(content)
            os.utime(path, ns=(time.time_ns(), node.modified))

    def serve(self, device):
        while True:
            try:
                request = os.read(device, 1 << 21)
            except OSError as error:
                if error.errno == errno.ENODEV:
                    return
                continue
            _, operation, tag, number = struct.unpack_from("<IIQQ", request)
            if operation in (FORGET, BATCH_FORGET, INTERRUPT):
                continue
            self.changes += operation in CHANGES
            if self.changes >= self.options.cut:
                self.is_cut.set()
            node = self.nodes.get(number)
            reply = errno.EIO if self.is_cut.is_set() else self.answer(operation, node, request[40:])
            status, reply = (-reply, b"") if isinstance(reply, int) else (0, reply)
            try:
                os.write(device, struct.pack("<IiQ", 16 + len(reply), status, tag) + reply)
            except OSError:
                pass

    def answer(self, operation, node, data):
        def name(at, index=0):
            return data[at:].split(b"\0")[index]

        if operation == INIT:
            return struct.pack("<4I2H2I2H8I", 7, 34, 1 << 17, 1 << 5, 12, 9, 1 << 17, 1, 32, 0, *[0] * 8)
        if operation == STATFS:
            return struct.pack("<5Q10I", *[1 << 30] * 5, 4096, 255, 4096, *[0] * 7)
        if operation == LOOKUP:
            return node.content[name(0)].entry() if name(0) in node.content else errno.ENOENT
        if operation in (GETATTR, SETATTR):
            if operation == SETATTR:
                self.set_attributes(node, data)
            return struct.pack("<QII", 0, 0, 0) + node.attributes()
        if operation == MKDIR:
            return node.content.setdefault(name(8), Node(self.nodes, {})).entry()
        if operation == CREATE:
            return node.content.setdefault(name(16), Node(self.nodes, bytearray())).entry() + bytes(16)
        if operation == OPEN:
            return bytes(16)
        if operation == OPENDIR:
            self.listings[len(self.listings)] = list(node.content.items())
            return struct.pack("<QII", len(self.listings) - 1, 0, 0)
        if operation in (READ, WRITE, READDIR):
            return self.transfer(operation, node, *struct.unpack_from("<QQI", data), data[40:])
        if operation in (FSYNC, FSYNCDIR, FLUSH):
            if operation != FLUSH:
                node.synced = node.content.copy()
            return errno.EDQUOT if node.is_lost and (operation == FLUSH or not self.options.tells_at_close) else b""
        if operation in (RENAME, RENAME2):
            if operation == RENAME2 and self.options.plain_rename:
                return errno.EINVAL
            at = 8 if operation == RENAME else 16
            self.nodes[struct.unpack_from("<Q", data)[0]].content[name(at, 1)] = node.content.pop(name(at))
            return b""
        if operation in (UNLINK, RMDIR):
            del node.content[name(0)]
            return b""
        return b"" if operation in (RELEASE, RELEASEDIR, ACCESS) else errno.ENOSYS

    def set_attributes(self, node, data):
        valid, _, _, size, _, _, seconds = struct.unpack_from("<IIQQQQQ", data)
        if valid & 8:
            node.content[:] = node.content[:size].ljust(size, b"\0")
        if valid & (8 | 32):
            node.modified = seconds * 10**9 if valid & 32 and not valid & 256 else time.time_ns()

    def transfer(self, operation, node, handle, offset, size, data):
        if operation == READ:
            return bytes(node.content[offset:offset + size])
        if operation == WRITE:
            node.is_lost |= self.options.full
            if not self.options.full:
                node.content.extend(bytes(max(0, offset - len(node.content))))
                node.content[offset:offset + size] = data
                node.modified = time.time_ns()
            return struct.pack("<II", size, 0)
        listed = b""
        for index, (name, child) in list(enumerate(self.listings[handle]))[offset:]:
            kind = 4 if isinstance(child.content, dict) else 8
            entry = struct.pack("<QQII", child.number, index + 1, len(name), kind) + name + bytes(-len(name) % 8)
            if len(listed + entry) > size:
                break
            listed += entry
        return listed


def main():
    parser = argparse.ArgumentParser()
    parser.add_argument("directory")
    parser.add_argument("--cut", type=int, default=sys.maxsize, help="cut the power at this change")
    parser.add_argument("--keeps-names", action="store_true", help="let directories survive it, though not contents")
    parser.add_argument("--full", action="store_true", help="accept writes, and then say that the quota is exceeded")
    parser.add_argument("--tells-at-close", action="store_true", help="say so only when the file is closed")
    parser.add_argument("--plain-rename", action="store_true", help="have no RENAME_NOREPLACE; there is never a link()")
    split = sys.argv.index("--")
    options = parser.parse_args(sys.argv[1:split])
    disk, path = Disk(options), os.fsencode(options.directory)

    device = os.open("/dev/fuse", os.O_RDWR)
    if libc.mount(b"disk", path, b"fuse", 0, f"fd={device},rootmode=40000,user_id=0,group_id=0".encode()):
        raise OSError(ctypes.get_errno(), "mount")
    threading.Thread(target=disk.serve, args=(device,), daemon=True).start()

    command = subprocess.Popen(sys.argv[split + 1:], start_new_session=True)
    while command.poll() is None:
        if disk.is_cut.wait(0.005):
            os.killpg(command.pid, signal.SIGKILL)
            command.wait()

    libc.umount2(path, 2)
    shutil.rmtree(path)
    disk.save(disk.nodes[1], path)
    print(f"{disk.changes} changes")
    return 137 if disk.is_cut.is_set() else command.returncode


if __name__ == "__main__":
    sys.exit(main())
