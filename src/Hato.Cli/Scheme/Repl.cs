using System.Runtime.InteropServices;
using Hato.Scheme;
using Hato.Scheme.Expansion;
using Hato.Scheme.Ports;
using Hato.Scheme.Programs;
using Hato.Scheme.Text;

namespace Hato.Cli.Scheme;

/// <summary>Reads, evaluates and prints until the input ends. Programs read from the same input.</summary>
internal sealed class Repl
{
    private static readonly SourceFile Source = new("<stdin>", "");

    private readonly SchemeEngine engine;
    private readonly Session session;
    private readonly TextWriter output;
    private readonly TerminalInput? terminal;
    private readonly TextInputPort input;
    private CancellationTokenSource? evaluation;

    public Repl(SchemeEngine engine, Session session)
    {
        (this.engine, this.session) = (engine, session);
        output = new StreamWriter(StandardPorts.OpenStandardOutput(), StandardPorts.Utf8)
        {
            AutoFlush = !Console.IsOutputRedirected,
        };
        if (!Console.IsInputRedirected)
        {
            var screen = new Screen(output);
            (terminal, output) = (new TerminalInput(screen, () => session.Names), screen);
        }

        var reader = terminal ?? (TextReader)new StreamReader(Console.OpenStandardInput(), StandardPorts.Utf8);
        input = new TextInputPort(reader, ownsReader: false) { FoldsCase = engine.Options.FoldCase };
        if (engine.Machine.Grants(Capabilities.StandardIO))
            (engine.Machine.Ports.Input, engine.Output) = (input, output);
    }

    public int Run()
    {
        using var interrupts = terminal is null ? null : PosixSignalRegistration.Create(PosixSignal.SIGINT, Interrupt);
        while (input.IsOpen)
        {
            try
            {
                if (Read() is not { } form)
                    break;
                Print(Eval(form));
            }
            catch (Exception failure) when (failure is SchemeException or OperationCanceledException)
            {
                terminal?.Abandon();
                if (failure is SchemeException error)
                    ErrorReport.Print(error);
                else
                    Terminal.Warn(SchemeCommand.Tool, "interrupted");
            }
        }

        return ExitStatus.Success;
    }

    private void Interrupt(PosixSignalContext signal)
    {
        signal.Cancel = true;
        evaluation?.Cancel();
    }

    private Syntax? Read()
    {
        terminal?.IsForCode = true;
        var map = new SourceMap(Source);
        try
        {
            var datum = new Reader(input, map).Read(out var start);
            if (datum.IsEof)
                return null;

            // A program that reads a line should get the next one, not the end of this.
            input.SkipBlankEndOfLine();
            return Syntax.From(datum, map.Locate(start), map);
        }
        catch (SchemeException) when (terminal is null)
        {
            // What follows a mistake on its line would only be misread.
            while (input.Position.Column > 1 && input.Read() >= 0)
                continue;
            throw;
        }
    }

    private Value Eval(Syntax form)
    {
        terminal?.IsForCode = false;
        evaluation = new CancellationTokenSource();
        return session.Eval(form, evaluation.Token);
    }

    private void Print(Value result)
    {
        if (SchemeCommand.Show(engine, result, evaluation!.Token) is [_, ..] shown)
        {
            (output as Screen)?.StartLine();
            output.Write(shown);
            output.Flush();
        }
    }
}
