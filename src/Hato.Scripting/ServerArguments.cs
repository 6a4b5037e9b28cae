using Hato.Configuration;
using Hato.Filtering.Language;
using Hato.Mail.Network;
using Hato.Scheme;
using Hato.Scheme.Data;
using Hato.Scheme.Execution;

namespace Hato.Scripting;

/// <summary>Makes a server's account from the arguments that all the protocols share.</summary>
internal static class ServerArguments
{
    public static ServerAccount Read(
        Machine machine, Protocol protocol, string host, NamedArguments given, bool demandsTls = false)
    {
        var port = Port(given);
        var usesTls = demandsTls || given.Has("ssl?") || port == ServerAccount.StandardPort(protocol, true);
        var account = new ServerAccount(protocol, host, usesTls)
        {
            Port = port ?? ServerAccount.StandardPort(protocol, usesTls),
            User = given.Text("user"),
            Credential = ReadCredential(machine, given),
            Tls = ReadPolicy(machine, given),
        };
        var logsInAtOnce = protocol is Protocol.Smtp or Protocol.Nntp;
        return host is "" ? throw Errors.WrongType("a host's name", host)
            : logsInAtOnce && (account.User is null) != (account.Credential is null)
                ? throw Errors.General("a login needs both user: and password:")
                : account;
    }

    public static int? Port(NamedArguments given) => given["port"] is { } port ? Port(port) : null;

    public static int Port(Value port) => port.AsInteger is >= 1 and <= ushort.MaxValue and var number
        ? (int)number
        : throw Errors.WrongType("a port from 1 to 65535", port);

    /// <summary>With a password of <c>#f</c>, the one that the account was opened with serves, or its token.</summary>
    public static ServerAccount WithLogin(this ServerAccount account, string user, Value password) => account with
    {
        User = user,
        Credential = password.IsTrue ? Credential.Fixed(Secret(password))
            : account.Credential ?? throw Errors.General("a login needs a password, or a token-command:"),
    };

    private static string Secret(Value password) => password.AsString ?? throw Errors.General("a password is a string");

    private static Credential? ReadCredential(Machine machine, NamedArguments given)
    {
        if (given.Text("token-command") is not { } command)
            return given["password"] is { } password ? Credential.Fixed(Secret(password)) : null;
        machine.Demand(Capabilities.Process);
        return Credential.FromCommand(command, isToken: true);
    }

    private static TlsPolicy ReadPolicy(Machine machine, NamedArguments given)
    {
        var file = given.Text("ca-file");
        if (file is not null)
            machine.Demand(Capabilities.FileRead);
        return new TlsPolicy
        {
            Authorities = file is null ? null : HostCalls.OnDisk(_ => Authorities.Read(file)),
            Fingerprints = Texts.From(given["fingerprint"] ?? false)
                .ConvertAll(text => HostCalls.Parse(text, TlsPolicy.ParseFingerprint)),
            AllowsPlaintext = given.Has("allow-plaintext?") || given.IsFalse("starttls?"),
        };
    }
}
