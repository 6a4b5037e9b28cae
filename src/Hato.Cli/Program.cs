using Hato.Cli;
using Hato.Cli.Classify;
using Hato.Cli.Fetch;
using Hato.Cli.Scheme;

// Started through a link, such as hato-fetch, it is that one tool.
var invokedAs = Path.GetFileName(Environment.GetCommandLineArgs()[0]);
string[] arguments = invokedAs is "hato-fetch" or "hato-classify" or "hato-scheme"
    ? [invokedAs["hato-".Length..], .. args]
    : args;

return arguments switch
{
    ["fetch", .. var rest] => Terminal.Run(FetchCommand.Tool, () => FetchCommand.Run(rest)),
    ["classify", .. var rest] => ClassifyCommand.Run(rest),
    ["scheme", .. var rest] => Terminal.Run(SchemeCommand.Tool, () => SchemeCommand.Run(rest)),
    ["-V" or "--version"] => Terminal.PrintVersion("hato"),
    ["-h" or "--help" or "help"] => PrintUsage(Console.Out, ExitStatus.Success),
    [] => PrintUsage(Console.Error, ExitStatus.Usage),
    [var unknown, ..] => Terminal.Fail("hato", $"there is no command \"{unknown}\"; see hato --help", ExitStatus.Usage),
};

static int PrintUsage(TextWriter output, int status)
{
    output.WriteLine("""
        Hato: programmable mail.

        Usage:
          hato fetch SOURCE... DESTINATION   Copy mail, through a filter if the destination is hato:FILE
          hato classify [MAIL...]            Tell spam from ham, or learn to
          hato scheme [FILE ARGUMENT...]     Run an R7RS Scheme program, or a REPL
          hato --version

        Each command has its own --help.
        """);
    return status;
}
