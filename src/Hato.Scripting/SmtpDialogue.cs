using Hato.Filtering.Language;
using Hato.Mail;
using Hato.Mail.Network;
using Hato.Mail.Smtp;
using Hato.Scheme;
using Hato.Scheme.Data;
using Hato.Scheme.Execution;
using Hato.Scheme.Primitives;
using Hato.Scheme.Sandbox;

namespace Hato.Scripting;

/// <summary><c>(hato smtp)</c>: a connection whose commands a script gives one by one.</summary>
[PrimitiveGroup("mail/smtp")]
internal sealed class SmtpDialogue(SmtpSender client, ServerAccount server) : HeapObject
{
    public const string Expected = "an SMTP connection";

    private const Capabilities Network = Capabilities.Network;

    private SmtpReply? last;

    public override string Description => $"connection to {server}";

    private SmtpSender Client => client;

    [Primitive("smtp-open", Needs = Network)]
    public static SmtpDialogue Open(Machine machine, string host, params ReadOnlySpan<Value> options)
    {
        var given = NamedArguments.OfKeywords(options, Keywords.Server, "port", "helo-name", "debug?");
        var server = ServerArguments.Read(machine, Protocol.Smtp, host, given);
        var client = new SmtpSender(server) { OwnName = SendingPrimitives.OwnName(machine, given.Text("helo-name")) };
        HostCalls.Talk(client.Connect);
        return new SmtpDialogue(client, server);
    }

    [Primitive("smtp-helo", Needs = Network)]
    public static bool Hello(SmtpDialogue dialogue, string? name = null)
    {
        name ??= dialogue.Client.OwnName;
        return dialogue.Say($"EHLO {name}") || dialogue.Say($"HELO {name}");
    }

    [Primitive("smtp-starttls", Needs = Network)]
    public static bool Secure(SmtpDialogue dialogue)
    {
        HostCalls.Talk(dialogue.Client.Secure);
        return true;
    }

    [Primitive("smtp-mail-from", Needs = Network)]
    public static bool From(SmtpDialogue dialogue, string address) =>
        dialogue.Say($"MAIL FROM:<{(address is "" ? "" : SendingPrimitives.PlainAddress(address))}>");

    [Primitive("smtp-recipient", Needs = Network)]
    public static bool To(SmtpDialogue dialogue, string address) =>
        dialogue.Say($"RCPT TO:<{SendingPrimitives.PlainAddress(address)}>");

    [Primitive("smtp-data", Needs = Network)]
    public static bool Data(SmtpDialogue dialogue, Value text)
    {
        var content = RawText.MessageOf(text).Content;
        return (dialogue.last = HostCalls.Talk(cancel => dialogue.Client.SayData(content, cancel))).IsPositive;
    }

    [Primitive("smtp-reset", Needs = Network)]
    public static bool Reset(SmtpDialogue dialogue) => dialogue.Say("RSET");

    [Primitive("smtp-verify", Needs = Network)]
    public static bool Verify(SmtpDialogue dialogue, string name) => dialogue.Say($"VRFY {name}");

    [Primitive("smtp-expand", Needs = Network)]
    public static bool Expand(SmtpDialogue dialogue, string name) => dialogue.Say($"EXPN {name}");

    [Primitive("smtp-noop", Needs = Network)]
    public static bool KeepAlive(SmtpDialogue dialogue) => dialogue.Say("NOOP");

    [Primitive("smtp-help", Needs = Network)]
    public static bool Help(SmtpDialogue dialogue, string topic = "") => dialogue.Say($"HELP {topic}".TrimEnd());

    [Primitive("smtp-quit", "smtp-close", Needs = Network)]
    public static void Quit(SmtpDialogue dialogue) => dialogue.Client.Dispose();

    [Primitive("smtp-status")]
    public static Value Status(SmtpDialogue dialogue) => dialogue.last?.Code ?? Value.False;

    [Primitive("smtp-message")]
    public static string? Text(SmtpDialogue dialogue) =>
        dialogue.last is { } reply ? string.Join('\n', reply.Lines) : null;

    public override void Measure(HeapMeter meter) => meter.Add(2 * MailLimits.ReplyLineBytes);

    private bool Say(string command) => (last = HostCalls.Talk(cancel => client.Say(command, cancel))).IsPositive;
}
