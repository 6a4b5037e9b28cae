using System.Net;
using Hato.Scheme.Execution;
using Hato.Scheme.Posix;
using Hato.Scheme.Primitives;
using Hato.Scheme.Sandbox;

namespace Hato.Scheme.Ports;

/// <summary>The client behind <c>(chibi net http)</c>.</summary>
[PrimitiveGroup("http")]
internal static class HttpPrimitives
{
    private static readonly Lazy<HttpClient> Direct = new(() => NewClient(usesProxy: false));
    private static readonly Lazy<HttpClient> Proxied = new(() => NewClient(usesProxy: true));

    /// <summary>A list of the status, its reason, the header fields, and a port for the body.</summary>
    [Primitive("http-request", Needs = Capabilities.Network)]
    public static Value Request(Machine machine, string method, string url, Value headers, Value body)
    {
        if (!Uri.TryCreate(url, UriKind.Absolute, out var uri) || uri.Scheme is not ("http" or "https"))
            throw Errors.WrongType("an http or https URL", url);
        var request = new HttpRequestMessage(HttpMethod.Parse(method), uri);
        if (body.Object is Bytevector content)
        {
            if (machine.Threads?.Current.Begun is null)
                machine.Budget.Print(content.Bytes.Length);
            request.Content = new ByteArrayContent(content.Bytes);
        }

        foreach (var field in Lists.ToArray(headers))
            AddField(request, field);
        machine.Ports.RequireRoom();
        var response = Send(request);
        var fields = response.Headers.NonValidated.Concat(response.Content.Headers.NonValidated).SelectMany(field =>
            field.Value.Select(value => Value.Cons(Symbol.Intern(field.Key.ToLowerInvariant()), value)));
        var port = machine.Ports.Hold(TextInputPort.Over(new BinaryInputPort(new BodyStream(response))));
        return Lists.Of((int)response.StatusCode, response.ReasonPhrase ?? "", Lists.Of(fields), port);
    }

    // Engines share the clients, so they keep no cookies.
    private static HttpClient NewClient(bool usesProxy) => new(new SocketsHttpHandler
    {
        UseCookies = false,
        UseProxy = usesProxy,
        MaxAutomaticRedirections = Limits.Redirects,
        AutomaticDecompression = DecompressionMethods.GZip,
        PooledConnectionLifetime = TimeSpan.FromMinutes(1),
    })
    { Timeout = Timeout.InfiniteTimeSpan };

    private static void AddField(HttpRequestMessage request, Value field)
    {
        var (name, value) = field.AsPair is var (key, text)
            ? (key.AsSymbol ?? key.AsString, text.AsString ?? text.ToString())
            : (null, "");
        if (name is null || value.AsSpan().ContainsAny('\r', '\n', '\0')
            || !(request.Headers.TryAddWithoutValidation(name, value)
                || (request.Content ??= new ByteArrayContent([])).Headers.TryAddWithoutValidation(name, value)))
        {
            throw Errors.WrongType("a header field", field);
        }
    }

    private static HttpResponseMessage Send(HttpRequestMessage request)
    {
        var client = (request.RequestUri!.IsLoopback ? Direct : Proxied).Value;
        try
        {
            return Waiting.For(
                cancel => client.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, cancel),
                Limits.NetworkWait,
                mayYield: true);
        }
        catch (HttpRequestException failure)
        {
            throw Errors.General($"{request.RequestUri.Authority}: {failure.GetBaseException().Message}");
        }
    }

    private sealed class BodyStream(HttpResponseMessage response) : PortStream
    {
        private readonly Stream body = response.Content.ReadAsStream();

        // A read may outlast the primitive that began it, so it needs a buffer of its own.
        private readonly byte[] landing = new byte[BlockSize];

        public override bool MayWait => true;

        protected override int ReadBlock(byte[] into)
        {
            try
            {
                var count = Waiting.For(
                    cancel => body.ReadAsync(landing, cancel).AsTask(), Limits.NetworkWait, IsMarked);
                landing.AsSpan(0, count).CopyTo(into);
                return count;
            }
            catch (Exception failure) when (failure is InvalidDataException or ObjectDisposedException)
            {
                throw new IOException(failure.Message);
            }
        }

        protected override void Dispose(bool disposing) => response.Dispose();
    }
}
