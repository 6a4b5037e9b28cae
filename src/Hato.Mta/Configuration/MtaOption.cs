namespace Hato.Mta.Configuration;

/// <summary>A setting. Each of its long names is an option and, without the dashes, a key of the config.</summary>
/// <param name="Names">Its spellings, with spaces between. The first is the one that code and errors use.</param>
/// <param name="Value">What it takes, or null for a flag. One that ends in "..." takes a list.</param>
/// <param name="Description">For the help. Null for a name of the original Hato's that now means nothing.</param>
internal sealed record MtaOption(string Names, string? Value, string? Description)
{
    public static (string Topic, MtaOption[] Options)[] ByTopic { get; } =
    [
        ("Listening",
        [
            new("--listen", "ADDRESS...", "Where to listen [default: everywhere as root, else loopback]"),
            new("--port -p", "N", "The SMTP port [default: 25 as root, else 5025]"),
            new("--submission-port", "N", "A port for users, who log in after STARTTLS"),
            new("--submissions-port", "N", "The same, with TLS from the start"),
            new("--lmtp-listen", "ADDRESS:PORT|SOCKET", "Take mail by LMTP too, as from Postfix"),
            new("--metrics-port", "N", "Serve counters to Prometheus, on loopback"),
        ]),
        ("Domains and users",
        [
            new("--host --host-name -h", "NAME",
                "The server's name [default: the first local domain, or the machine's]"),
            new("--local-domains", "DOMAIN...", "The domains whose mail is delivered here"),
            new("--virtual-users --virtual", null, "A user exists if their home does, under home/"),
            new("--relay --relay-domains -r", "NETWORK...", "Clients that may send mail anywhere without logging in"),
            new("--user-id", "USER", "Whom to run as, when started by root"),
            new("--group-id", "GROUP", "The group to run as [default: that user's]"),
            new("--tls-certificate", "FILE", "The certificate and its chain, in PEM"),
            new("--tls-key", "FILE", "Its key [default: in the same file]"),
        ]),
        ("Checking senders",
        [
            new("--dns-server", "HOST:PORT", "Whom to ask [default: the system's]"),
            new("--no-sender-checks", null, "Ask DNS nothing about clients and senders"),
            new("--block-lists", "ZONE...", "DNS block lists to look clients up in"),
            new("--check-block-lists", "off|record|reject", "What to do about a listed client [default: reject]"),
            new("--check-spf", "off|record|reject", "What to do about an SPF fail [default: record]"),
            new("--check-dkim", "off|record|reject", "What to do when every signature is bad [default: record]"),
            new("--check-dmarc", "off|record|reject", "What to do when a domain asks for rejection [default: record]"),
            new("--check-login-sender", "off|record|reject",
                "What to do when a login sends as someone else [default: record]"),
            new("--greylist", "SECONDS", "Have unknown senders try again after so long [default: 0, off]"),
            new("--jump-the-gun-limit", "SECONDS",
                "Wait so long to greet, and drop clients that talk first [default: 0]"),
            new("--local-ips --local-ip-addresses", "NETWORK...",
                "Networks exempt from those waits, the lists and the network limits [default: loopback]"),
        ]),
        ("Limits",
        [
            new("--max-message-size", "BYTES", "The largest message that is taken [default: 52428800]"),
            new("--max-recipients", "N", "Recipients of one message [default: 100]"),
            new("--max-received --max-received-count", "N", "Hops that a message may have made [default: 25]"),
            new("--max-errors", "N", "Refused commands in one connection [default: 20]"),
            new("--disconnect --disconnect-on-error", null, "Hang up at the first refused command"),
            new("--max-connections --max-requests", "N", "Clients at once [default: 4096]"),
            new("--max-connections-per-address", "N", "From one client, unless it is in local-ips [default: 50]"),
            new("--max-network-connections", "N", "From one network in a minute [default: 0, no limit]"),
            new("--max-network-messages", "N", "From one network in an hour [default: 0, no limit]"),
            new("--max-network-recipients", "N", "From one network in an hour [default: 0, no limit]"),
            new("--max-failed-logins", "N", "For one address or user in 15 minutes; 0 is no limit [default: 10]"),
            new("--max-login-recipients", "N", "For one login in an hour; 0 is no limit [default: 1000]"),
            new("--timeout", "SECONDS", "The wait for a client's next command [default: 300]"),
        ]),
        ("Delivering",
        [
            new("--filter --filter-file --system-filter-file", "FILE",
                "The system filter [default: filter, beside the config]"),
            new("--mail-dir", "DIR", "Where a user's filter has its folders [default: ~/Mail]"),
            new("--default-folder", "FOLDER", "Where a user's mail goes otherwise [default: the spool]"),
            new("--default-format", "maildir|mbox|mh", "The format of a filter's new folders [default: maildir]"),
            new("--lmtp-server", "HOST:PORT|SOCKET", "Hand mail to this, in place of the default folder"),
            new("--command-wait", "SECONDS", "How long a sender waits for a delivery command [default: 2]"),
            new("--filter-programs", "PROGRAM...", "Programs that virtual users' filters may run [default: none]"),
            new("--sieve-bin-dir", "DIR", "Programs for Sieve's pipe, filter and execute"),
            new("--sieve-global-dir", "DIR", "Scripts for Sieve's include :global [default: /etc/hato/sieve]"),
        ]),
        ("Sending",
        [
            new("--smart-host", "[smtp[s]://][USER@]HOST[:PORT]", "Send all mail out through this"),
            new("--smart-host-password-file", "FILE", "Holds that user's password"),
            new("--smart-host-oauth-file", "FILE", "Or their OAuth 2 login, as hato account stored it"),
            new("--ca-file", "FILE", "More authorities to trust, for the smart host and MTA-STS"),
            new("--mx-port", "N", "The port of other domains' servers [default: 25]"),
            new("--max-connections-per-destination", "N", "To one domain, or the smart host, at once [default: 10]"),
            new("--no-dane", null, "Do not check other servers against their TLSA records"),
            new("--no-mta-sts", null, "Do not heed other domains' MTA-STS policies"),
            new("--mta-sts-port", "N", "The port of the web servers that have those [default: 443]"),
            new("--dkim-sign", "DOMAIN:SELECTOR:KEY...", "Sign the mail that users send from these domains"),
            new("--no-arc-seal", null, "Do not seal forwarded mail with those keys"),
            new("--retry-time-list", "SECONDS...", "Between tries; the last repeats [default: 300,900,3600,14400]"),
            new("--max-resend-attempts", "N", "Tries before a message bounces [default: 34, five days]"),
            new("--delay-warning", "SECONDS", "When to tell a sender that mail is late; 0 is never [default: 14400]"),
            new("--queue-delay", "SECONDS", "How often to look the whole queue over [default: 600]"),
        ]),
        ("Files",
        [
            new("--spool-directory", "DIR", "Users' spools [default: /var/mail, or var/mail]"),
            new("--queue-directory", "DIR", "Mail that waits [default: /var/hato/queue, or var/queue]"),
            new("--log-directory", "DIR", "Logs [default: /var/log/hato, or var/log]"),
            new("--run-directory", "DIR", "Holds the pid file [default: /var/run/hato, or var/run]"),
            new("--virtual-home-directory", "DIR", "Virtual users' homes [default: /usr/local/hato/home, or home]"),
            new("--log --log-file", "FILE", "The log; - is standard error [default: hato.log]"),
            new("--pid --pid-file", "FILE", "The pid file [default: hato.pid]"),
        ]),
        ("Running",
        [
            new("--log-level", "N", "From 0, emergencies, to 7, debugging [default: 6]"),
            new("--debug -d", null, "Log each command and reply"),
            new("--foreground --no-fork", null, "Do not go into the background"),
            new("--filter-cache-limit", "N", null),
            new("--time-zone", "ZONE", null),
        ]),
    ];

    public static MtaOption[] All { get; } = [.. ByTopic.SelectMany(topic => topic.Options)];

    public string Name => Names.Split(' ')[0];

    public bool IsList => Value?.EndsWith("...", StringComparison.Ordinal) == true;

    public IEnumerable<string> Keys => Names.Split(' ').Where(name => name.Length > 2).Select(name => name[2..]);
}
