using System.Reflection;
using Hato.Configuration;
using Hato.Mail;

namespace Hato.Cli;

/// <summary>The one form in which every tool reports an error: its name, the place, and the cause.</summary>
internal static class Terminal
{
    public static int Run(string tool, Func<int> command)
    {
        try
        {
            return command();
        }
        catch (OperationCanceledException)
        {
            return Fail(tool, "interrupted", ExitStatus.Interrupted);
        }
        catch (Exception failure)
        {
            return Fail(
                tool,
                KnownFailures.Describe(failure),
                KnownFailures.IsExpected(failure) ? ExitStatus.Failure : ExitStatus.Software);
        }
    }

    /// <summary>For words that name none of a command's own commands: shows its usage, or says what is wrong.</summary>
    public static int Dispatch(string name, string[] words, string usage, params string[] commands)
    {
        if (words is [var word and not ("-h" or "--help" or "help"), ..])
            return Fail(name.Split(' ')[0], WithHint(NoSuchCommand(word, commands), name), ExitStatus.Usage);

        (words is [] ? Console.Error : Console.Out).WriteLine(usage);
        return words is [] ? ExitStatus.Usage : ExitStatus.Success;
    }

    public static string NoSuchCommand(string word, IEnumerable<string> known) =>
        $"there is no command \"{word}\"{Suggest(word, known)}";

    public static string NoSuchOption(string word, IEnumerable<string> known) =>
        $"there is no option {word}{(word.Length > 2 ? Suggest(word, known) : "")}";

    /// <summary>Points a mistake in a command line to the help, unless it ends in a suggestion.</summary>
    public static string WithHint(string mistake, string command) =>
        mistake.EndsWith('?') ? mistake : $"{mistake}; see {command} --help";

    public static int Fail(string tool, string message, int status = ExitStatus.Failure)
    {
        Warn(tool, message);
        return status;
    }

    public static void Warn(string tool, string message) =>
        Console.Error.WriteLine($"{tool}: {Printable.Line(message)}");

    public static int PrintVersion(string tool)
    {
        var version = typeof(Terminal).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!;
        Console.WriteLine($"{tool} {version.InformationalVersion}");
        return ExitStatus.Success;
    }

    private static string Suggest(string word, IEnumerable<string> known) =>
        Spelling.Nearest(word, known) is { } nearest ? $"; did you mean {nearest}?" : "";
}
