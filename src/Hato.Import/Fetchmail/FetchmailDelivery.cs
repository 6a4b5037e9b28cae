using Hato.Import.Drafting;
using Hato.Import.Reading;
using Hato.Mail;

namespace Hato.Import.Fetchmail;

/// <summary>Where fetchmail hands a user's mail: to a command, or else to a mail server.</summary>
internal sealed class FetchmailDelivery(SourceDraft source, Section user, Report report)
{
    /// <summary>Returns whether the mail goes where it did.</summary>
    public bool Translate(Section server)
    {
        var names = user.All("is");
        var isMultidrop = names.SelectMany(each => each.Values).Distinct().ToList() is [_, _, ..] or ["*"];
        var recipient = isMultidrop ? LocalUser.Name : names.LastOrDefault()?.Value ?? LocalUser.Name;
        if (isMultidrop)
        {
            server.All("envelope", "localdomains", "aka", "qvirtual");
            source.Differ(
                names[^1], "Hato does not share a mailbox out by its recipients, so all of it goes to you and stays on "
                + "the server too");
        }

        if (user["mda"] is { Value: not "" } mda)
            AddCommand(mda, recipient);
        else
            AddServer(recipient, names.LastOrDefault());
        if (user["bsmtp"] is not { } batch)
            return !isMultidrop;
        source.Differ(batch, "Hato writes no BSMTP, so the mail is delivered and stays on the server too");
        return false;
    }

    private void AddCommand(Setting mda, string recipient)
    {
        // fetchmail puts quotes around both, and Hato gives the sender in the environment.
        var command =
            mda.Value.Replace("'%F'", "%F").Replace("\"%F\"", "%F").Replace("%F", "\"${SENDER:-MAILER-DAEMON}\"")
            .Replace("%T", Printable.ShellWord(recipient)).Replace("%s", Printable.ShellWord(recipient));
        var dropped = string.Concat(
            user["dropstatus"]?.IsOn == true ? "/^Status:/Id;/^X-Mozilla-Status:/Id;" : "",
            user["dropdelivered"]?.IsOn == true ? "/^Delivered-To:/Id;" : "");
        command = dropped == "" ? command : $"sed '1,/^$/{{{dropped}}}' | {{ {command.TrimEnd(' ', ';')}; }}";
        source.Add("destination", mda, Destinations.Pipe(command));
    }

    private void AddServer(string recipient, Setting? from)
    {
        var hosts = user["smtphost"];
        var host = hosts?.Values[0] is [_, ..] first ? first : "localhost";
        var address = user["smtpname"]?.Value
            ?? (user["smtpaddress"] is { } domain && !recipient.Contains('@') ? $"{recipient}@{domain.Value}"
                : recipient);
        var isLmtp = user["lmtp"]?.IsOn == true || host[0] == '/';
        if (hosts?.Values.Length > 1)
            source.Leave(hosts, "Hato uses the first of these, and keeps the mail on the server while that is down");
        if (address.Contains('@') && !isLmtp && !LocalUser.IsLocal(address))
        {
            report.Note((user["smtpname", "smtpaddress"] ?? from)!.Place,
                "to send mail to this address, run hato fetch with --allow-relay");
        }

        var parts = host[0] == '/' ? [host] : host.Split('/', 2);
        var port = parts is [_, var service] ? FetchmailTranslator.PortOf(service, hosts!.Place) : (int?)null;
        if (!isLmtp && parts[0] == "localhost" && port is null or 25)
        {
            source.Add("destination", from, $"smtp:{Destinations.Escape(address)}");
            return;
        }

        source.Add(Destinations.Server(isLmtp ? "lmtp" : "smtp", parts[0], port, address), hosts);
    }
}
