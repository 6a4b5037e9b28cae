namespace Hato.Import.Drafting;

/// <summary>The ways to write a source's destination.</summary>
internal static class Destinations
{
    /// <summary>After a scheme, a percent sign starts an escape.</summary>
    public static string Escape(string text) => text.Replace("%", "%25").Replace(":", "%3A");

    public static string Pipe(string command) =>
        command.Contains('%') || command.StartsWith("//", StringComparison.Ordinal)
        ? $"|{command}"
        : $"pipe:{command}";

    /// <summary>The whole entry for a mail server that takes mail without a login, and so as it comes.</summary>
    public static Form Server(string protocol, string host, int? port, string address)
    {
        List<Form> entries = [Form.Call("protocol", Form.Word(protocol)), Form.Call("host", host)];
        if (port is { } number)
            entries.Add(Form.Call("port", number));
        if (address != "")
            entries.Add(Form.Call("address", address));
        if (host is not ("localhost" or "127.0.0.1" or ['/', ..]))
            entries.Add(Form.Call("allow-plaintext?", Form.True));
        return Form.Call("destination", entries);
    }
}
