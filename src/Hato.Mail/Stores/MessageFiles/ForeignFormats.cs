namespace Hato.Mail.Stores.MessageFiles;

/// <summary>Files that hold mail, or may, in a form that Hato cannot read.</summary>
internal static class ForeignFormats
{
    /// <summary>What a file is and what to do about it, or null if it is none of these.</summary>
    public static string? Explain(ReadOnlySpan<byte> start, string name) => start switch
    {
        _ when start.StartsWith("!BDN"u8) => "it is an Outlook PST or OST file; convert it with: readpst -r",
        [0xCF, 0xAD, 0x12, 0xFE, ..] => "it is an Outlook Express DBX file; convert it with undbx",
        [0xD0, 0xCF, 0x11, 0xE0, ..] when HasSuffix(name, ".msg") =>
            "it is an Outlook message; convert it with msgconvert",
        [(byte)'P', (byte)'K', ..] when HasSuffix(name, ".olm") =>
            "it is an archive of Outlook for Mac; fetch its mail from the account, or export it as mbox",
        _ when start.StartsWith("2 M1e C"u8) =>
            "it is in Dovecot's dbox format; fetch it by IMAP, or convert it with: doveadm backup maildir:DIR",
        _ when start.StartsWith("CRYPTED\u0003\a"u8) => "Dovecot has encrypted it; fetch it by IMAP",
        _ when start.StartsWith("Dovecot-LZ4"u8) => "Dovecot has compressed it with LZ4; fetch it by IMAP",
        [0x04, 0x22, 0x4D, 0x18, ..] => "it is compressed with LZ4; unpack it with: lz4 -d",
        [0x1F, 0x9D, ..] => "it is compressed with compress; unpack it with: gzip -d",
        [(byte)'7', (byte)'z', 0xBC, 0xAF, ..] => "it is a 7-Zip archive; unpack it first",
        _ when start.StartsWith("Rar!\u001A"u8) => "it is a RAR archive; unpack it first",
        _ when start.StartsWith("\u0001\u0001\u0001\u0001\n"u8) => "it is an MMDF mailbox; save it as mbox with mutt",
        _ when start.StartsWith("BABYL OPTIONS:"u8) => "it is an Rmail Babyl file; convert it with Emacs's unrmail",
        _ when start.StartsWith("*mbx*\r\n"u8) => "it is a UW IMAP mbx mailbox; convert it with: mailutil copy",
        _ => null,
    };

    private static bool HasSuffix(string name, string suffix) =>
        name.EndsWith(suffix, StringComparison.OrdinalIgnoreCase);
}
