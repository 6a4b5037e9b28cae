namespace Hato.Scheme;

/// <summary>What an engine's programs print from now on. Disposing of it puts the earlier destinations back.</summary>
public sealed class OutputCapture : IDisposable
{
    private readonly StringWriter output = new();
    private readonly StringWriter error = new();
    private readonly (TextWriter? Output, TextWriter? Error) earlier;
    private SchemeEngine? engine;

    internal OutputCapture(SchemeEngine engine)
    {
        (this.engine, earlier) = (engine, (engine.Output, engine.Error));
        (engine.Output, engine.Error) = (output, error);
    }

    public string Output => output.ToString();

    public string Error => error.ToString();

    public void Dispose()
    {
        if (engine is { IsDisposed: false })
            (engine.Output, engine.Error) = earlier;
        engine = null;
    }
}
