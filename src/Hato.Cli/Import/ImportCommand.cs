using Hato.Configuration;
using Hato.Import;
using Hato.Import.Reading;
using Hato.Mail;

namespace Hato.Cli.Import;

/// <summary>hato import.</summary>
internal static class ImportCommand
{
    private const string Tool = "hato";

    private const string Description = """
        Translates the config of mbsync, offlineimap, fetchmail or getmail into Hato's,
        or a procmailrc into a filter, and prints that. It runs nothing from the file.
        Exit status 1 means that mail would be treated differently.
        With no file, it lists the old configs that it finds.
        """;

    private static string Kinds => string.Join(", ", Importer.All.Select(each => each.Name));

    public static int Run(string[] words) => CommandLine.Run("hato import", () => Read(words), arguments =>
    {
        var importer = arguments.Text("--from") is not { } kind ? null
            : Array.Find(Importer.All, each => each.Name == kind)
                ?? throw new FormatException($"--from takes one of {Kinds}");
        return arguments.Operands switch
        {
            [var path] => Import(path, importer, arguments.Has("--write")),
            [] when !arguments.Has("--write") => List(importer is null ? Importer.All : [importer]),
            _ => throw new FormatException("name one file to import"),
        };
    });

    private static CommandLine Read(string[] words)
    {
        var arguments = new CommandLine("hato import", "[FILE]", Description);
        arguments.Valued("--from", "KIND", $"One of {Kinds} [default: guessed from the file]");
        arguments.Flag("--write", "Merge it into ~/.hato after a backup, and store its passwords");
        return arguments.Parse(words);
    }

    private static int List(Importer[] importers)
    {
        var home = new MailSettings().Home;
        var configHome = Environment.GetEnvironmentVariable("XDG_CONFIG_HOME") is ['/', ..] chosen ? chosen
            : $"{home}/.config";
        var found = importers.SelectMany(each => each.Find(home, configHome).Select(path => $"{each.Name,-12} {path}"))
            .ToList();
        found.ForEach(line => Console.WriteLine(Printable.Line(line)));
        Terminal.Warn(Tool, found is []
            ? $"found no config of {Kinds} in the usual places; name one with hato import FILE"
            : "hato import FILE shows what one becomes, and --write takes it over");
        return ExitStatus.Success;
    }

    private static int Import(string path, Importer? importer, bool writes)
    {
        var settings = new MailSettings();
        var file = path == "-" ? OldFile.Read("standard input", Console.OpenStandardInput())
            : OldFile.Open(settings.ExpandHome(path));
        importer ??= Importer.Guess(file)
            ?? throw file.At(1).Error($"this looks like no config of {Kinds}; say which with --from");
        var translation = importer.Run(file, settings.Home);
        if (!writes)
            Console.Write(translation);
        foreach (var remark in translation.Report.Remarks)
            Terminal.Warn(Tool, $"{remark}");
        if (writes)
            new Installer(translation, settings, text => Console.WriteLine(Printable.Line(text))).Install();
        return translation.Report.ChangesMail ? ExitStatus.Failure : ExitStatus.Success;
    }
}
