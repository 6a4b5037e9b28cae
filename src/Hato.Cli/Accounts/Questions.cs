using Hato.Mail;

namespace Hato.Cli.Accounts;

/// <summary>Asks at the terminal. Each question names the option that answers it for a script.</summary>
/// <param name="takesDefaults">Whether --yes was given.</param>
internal sealed class Questions(bool takesDefaults)
{
    public bool TakesDefaults => takesDefaults;

    public static void Say(string line) => Console.WriteLine(Printable.Line(line));

    public static string ReadLine(string prompt)
    {
        Console.Error.Write(Printable.Line(prompt));
        return Console.ReadLine()?.Trim() ?? throw new MailException("no answer came, and nothing was changed");
    }

    /// <summary>Fails now, and not after a login, if a question is coming that nobody can answer.</summary>
    public void Expect(string option, bool hasDefault = true)
    {
        if (takesDefaults && !hasDefault)
            throw new FormatException($"{option} is needed, since --yes asks nothing");
        if (!takesDefaults && Console.IsInputRedirected)
            throw new FormatException($"{option} is needed, since there is no terminal to ask at");
    }

    public bool Confirm(string question, bool usual)
    {
        Expect("--yes");
        return takesDefaults || Choose(question, "--yes", ["yes", "no"], usual ? "yes" : "no") == "yes";
    }

    /// <summary>One of some words, of which the first letters will do.</summary>
    public string Choose(string question, string option, string[] choices, string usual) => Ask(
        $"{question} ({string.Join(", ", choices)})", option, usual, answer =>
            Array.Find(choices, choice => choice.StartsWith(answer, StringComparison.OrdinalIgnoreCase))
            ?? throw new FormatException($"answer {string.Join(" or ", choices)}"));

    /// <summary>Asks until a parser, which throws <see cref="FormatException"/>, takes the answer.</summary>
    public T Ask<T>(string question, string option, string? usual, Func<string, T> parse)
    {
        Expect(option, hasDefault: usual is not null);
        if (takesDefaults)
            return parse(usual!);
        while (true)
        {
            try
            {
                var typed = ReadLine($"{question}{(usual is null ? "" : $" [{usual}]")}: ");
                if ((typed == "" ? usual : typed) is { } answer)
                    return parse(answer);
            }
            catch (FormatException mistake)
            {
                Say($"  {mistake.Message}");
            }
        }
    }
}
