using System.Diagnostics;

namespace Hato.Cli.Tests.Peers;

/// <summary>
/// Knot, which signs the zone test., behind an Unbound that validates it and asks nobody else. The zone unsigned.test
/// is rightly not signed, and _tcp.bogus.test claims to be and is not.
/// </summary>
public sealed class SignedDns : IDisposable
{
    private static readonly string Programs = $"{Shell.Repository}/out/dnssec/usr/sbin";

    private readonly Scratch directory = new();
    private readonly List<Process> servers = [];

    /// <param name="records">Lines of a zone file, with names relative to test.</param>
    public SignedDns(params string[] records)
    {
        Shell.Need($"{Programs}/knotd", "knot and unbound (make out/dnssec)");
        var knotPort = FreePort.Take();
        string[] children = ["unsigned", "_tcp.bogus"];
        var byZone = records.ToLookup(line => Array.Find(children, line.Split(' ')[0].EndsWith));
        WriteZone("test", [.. byZone[null], "ns A 127.0.0.1", .. children.Select(child => $"{child} NS ns"),
            $"_tcp.bogus DS 1 13 2 {new string('0', 64)}"]);
        Array.ForEach(children, child => WriteZone($"{child}.test", byZone[child]));
        var config = directory.Write("knot.conf", $"""
            server:
              listen: 127.0.0.1@{knotPort}
              rundir: {directory.Root}
            database:
              storage: {directory.Root}
            template:
              - id: default
                storage: {directory.Root}
            zone:
              - domain: test
                dnssec-signing: on
              - domain: unsigned.test
              - domain: _tcp.bogus.test
            log:
              - target: {directory["log"]}
                any: info

            """);
        Start("knotd", "[test.] loaded", "-c", config);

        var anchor = Shell.Run($"{Programs}/keymgr", "-c", config, "test", "ds").Succeeded().Split('\n')[0];
        Start("unbound", "start of service", "-d", "-c", directory.Write("unbound.conf", $"""
            server:
              interface: 127.0.0.1@{Port}
              outgoing-interface: 127.0.0.1
              do-ip6: no
              do-not-query-localhost: no
              username: ""
              chroot: ""
              pidfile: ""
              directory: "{directory.Root}"
              logfile: "{directory["log"]}"
              use-syslog: no
              trust-anchor: "{anchor}"
              local-zone: "test." nodefault
            forward-zone:
              name: "."
              forward-addr: 127.0.0.1@{knotPort}

            """));
    }

    public int Port { get; } = FreePort.Take();

    private string Log => directory.Has("log") ? directory.Read("log") : "";

    public void Dispose()
    {
        foreach (var server in servers)
        {
            server.Kill();
            server.WaitForExit();
            server.Dispose();
        }
        directory.Dispose();
    }

    private void WriteZone(string name, IEnumerable<string> lines) => directory.Write(
        $"{name}.zone",
        $"$TTL 60\n@ SOA ns.test. me.test. 1 60 60 60 60\n@ NS ns.test.\n$ORIGIN test.\n{string.Join('\n', lines)}\n");

    private void Start(string program, string readiness, params string[] arguments)
    {
        servers.Add(Process.Start(Shell.Command($"{Programs}/{program}", arguments)));
        for (var clock = Stopwatch.StartNew(); !Log.Contains(readiness);)
        {
            if (!servers[^1].WaitForExit(10) && clock.Elapsed < TimeSpan.FromMinutes(1))
                continue;
            var log = Log;
            Dispose();
            Assert.Fail($"{program} did not start: {log}");
        }
    }
}
