using System.Runtime.InteropServices;

namespace Hato.Mail.Files;

internal sealed class FileException(string path, Errno error)
    : MailException($"{path}: {Marshal.GetPInvokeErrorMessage((int)error)}")
{
    public Errno Error { get; } = error;

    public bool IsRefusal => Error is Errno.AccessDenied or Errno.NotPermitted or Errno.ReadOnlyFileSystem;
}

internal enum Errno
{
    NotPermitted = 1,
    NoSuchFile = 2,
    NoSuchProcess = 3,
    Interrupted = 4,
    TryAgain = 11,
    AccessDenied = 13,
    Exists = 17,
    NotADirectory = 20,
    Invalid = 22,
    NoSpace = 28,
    ReadOnlyFileSystem = 30,
    NoLocks = 37,
    NotImplemented = 38,
    NotSupported = 95,
    OverQuota = 122,
}
