using Hato.Import.Drafting;
using Hato.Import.Reading;

namespace Hato.Import.Procmail;

/// <summary>
/// Puts a translated procmailrc together with the helpers and variables that it uses, and its config.
/// </summary>
internal static class FilterText
{
    /// <summary>Adds what makes Hato's own default folder and new folders what procmail's were.</summary>
    public static void Configure(Translation translation, (string Directory, string Folder)? usual, Place? firstMbox)
    {
        var report = translation.Report;
        if (usual is var (directory, folder))
        {
            if (directory != report.Home)
                translation.Entries.Add(Form.Call("mail-dir", report.ShortPath(directory)));
            translation.Entries.Add(Form.Call("default-folder", report.ShortPath(folder is "" ? "/" : folder)));
        }

        if (firstMbox is not null)
        {
            translation.Entries.Add(Form.Call("default-format", Form.Word("mbox")));
            report.Note(firstMbox,
                "for a new folder to be an mbox, the fetch config needs (default-format mbox), which --write adds");
        }
    }

    public static void Write(Translation translation, List<Form> forms, RcVariables variables)
    {
        var report = translation.Report;
        string[] heading = translation.Entries is [] ? []
            : ["With these in ~/.hato/fetch/config:", .. translation.Entries.Select(entry => $"  {entry}")];
        var used = forms.SelectMany(form => form.Walk()).Select(form => form.Head).ToHashSet();
        string[] sections =
        [
            FormWriter.Write(report, Form.Comment(
                [$"Translated from {Path.GetFileName(translation.File.Path)} by hato import.", .. heading])),
            .. Helpers().Where(helper => used.Contains(NameOf(helper))),
            FormWriter.Write(report, variables.Definitions),
            FormWriter.Write(report, forms),
        ];
        translation.Filter = string.Join('\n', sections.Where(section => section != ""));
    }

    private static IEnumerable<string> Helpers()
    {
        using var reader = new StreamReader(typeof(FilterText).Assembly.GetManifestResourceStream("procmail.scm")!);
        return reader.ReadToEnd().Split("\n\n").Select(helper => $"{helper.TrimEnd()}\n");
    }

    private static string NameOf(string helper) =>
        helper[helper.IndexOf("(define", StringComparison.Ordinal)..]
            .Split([' ', '(', '\n'], StringSplitOptions.RemoveEmptyEntries)[1];
}
