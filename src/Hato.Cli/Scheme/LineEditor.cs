using Hato.Scheme.Text;

namespace Hato.Cli.Scheme;

/// <summary>What the editor has for code, and not for a line that a program reads.</summary>
internal sealed record CodeAids(IReadOnlyList<string> History, Func<IEnumerable<string>> Names);

/// <summary>Reads one entry from the keyboard, with the keys of readline(3). Code goes on until it is whole.</summary>
internal sealed class LineEditor(TextWriter terminal, string prompt, CodeAids? aids)
{
    private const int MostListedNames = 100;

    private readonly EditBuffer buffer = new();
    private readonly EntryView view = new(terminal, prompt);
    private readonly List<string> versions = [.. aids?.History ?? [], ""];
    private int version = aids?.History.Count ?? 0;
    private string cut = "";

    /// <summary>The entry, or null at the end of input.</summary>
    /// <exception cref="OperationCanceledException">Ctrl-C was pressed.</exception>
    public string? Read()
    {
        Console.TreatControlCAsInput = true;
        try
        {
            while (true)
            {
                if (!Console.KeyAvailable)
                    view.Draw(buffer.Text, buffer.Cursor);
                var key = Console.ReadKey(intercept: true);
                switch (key.Key == ConsoleKey.Escape ? $"M-{Console.ReadKey(intercept: true).Key}" : NameOf(key))
                {
                    case "C-c":
                        view.Leave(buffer.Text + "^C");
                        throw new OperationCanceledException();
                    case "C-d" when buffer.Text is "":
                        view.Leave("");
                        return null;
                    case "Enter" when aids is null || !UnfinishedText.NeedsMore(buffer.Text):
                        view.Leave(buffer.Text);
                        return buffer.Text;
                    case var name:
                        Edit(name, key.KeyChar);
                        break;
                }
            }
        }
        finally
        {
            Console.TreatControlCAsInput = false;
        }
    }

    private static string NameOf(ConsoleKeyInfo key) => key switch
    {
        { KeyChar: '\r' or '\n', Modifiers: not ConsoleModifiers.Alt } => "Enter",
        { Key: >= ConsoleKey.A and <= ConsoleKey.Z, Modifiers: ConsoleModifiers.Control } =>
            $"C-{char.ToLowerInvariant((char)key.Key)}",
        { Modifiers: ConsoleModifiers.Alt or ConsoleModifiers.Control } => $"M-{key.Key}",
        _ => char.IsControl(key.KeyChar) ? $"{key.Key}" : "Character",
    };

    private void Edit(string key, char character)
    {
        if (Destination(key) is { } place)
        {
            buffer.Cursor = place;
            return;
        }

        switch (key)
        {
            case "Character":
                buffer.Insert($"{character}");
                break;
            case "Enter" or "M-Enter":
                // Pasted text brings its own indentation.
                var depth = Console.KeyAvailable ? 0 : UnfinishedText.Depth(buffer.Text[..buffer.Cursor]);
                buffer.Insert("\n" + new string(' ', 2 * depth));
                break;
            case "Tab":
                Complete();
                break;
            case "Backspace" or "M-Backspace" or "Delete" or "C-d":
                buffer.CutTo(key.EndsWith("Backspace", StringComparison.Ordinal) ? buffer.Previous : buffer.Next);
                break;
            case "C-k" or "C-u" or "C-w":
                cut =
                    buffer.CutTo(key is "C-k" ? buffer.LineEnd : key is "C-u" ? buffer.LineStart : buffer.PreviousName);
                break;
            case "C-y":
                buffer.Insert(cut);
                break;
            case "C-l":
                view.Clear();
                break;
            case "UpArrow" or "C-p":
                Recall(version - 1);
                break;
            case "DownArrow" or "C-n":
                Recall(version + 1);
                break;
        }
    }

    private int? Destination(string key) => key switch
    {
        "LeftArrow" or "C-b" => buffer.Previous,
        "RightArrow" or "C-f" => buffer.Next,
        "M-LeftArrow" or "M-B" => buffer.PreviousName,
        "M-RightArrow" or "M-F" => buffer.NextName,
        "Home" or "C-a" => buffer.LineStart,
        "End" or "C-e" => buffer.LineEnd,

        // An entry that has only been recalled is passed in one step, however many lines it has.
        "UpArrow" when !IsJustRecalled => buffer.Above,
        "DownArrow" => buffer.Below,
        _ => null,
    };

    private bool IsJustRecalled => buffer.Cursor == buffer.Text.Length && buffer.Text == versions[version];

    private void Recall(int wanted)
    {
        if (wanted < 0 || wanted >= versions.Count)
            return;
        versions[version] = buffer.Text;
        buffer.Set(versions[version = wanted]);
    }

    private void Complete()
    {
        var start = buffer.Text[buffer.NameStart..buffer.Cursor];
        if (aids is null || start is "")
        {
            buffer.Insert("\t");
            return;
        }

        string[] names =
            [.. aids.Names().Where(
                name => name.StartsWith(start, StringComparison.Ordinal)).Order(StringComparer.Ordinal)];
        var common = names is [] ? start.Length : names[0].AsSpan().CommonPrefixLength(names[^1]);
        if (common > start.Length)
            buffer.Insert(names[0][start.Length..common]);
        else if (names.Length > MostListedNames)
            view.Leave(buffer.Text, [$"{names.Length} names"]);
        else if (names.Length > 1)
            view.Leave(buffer.Text, EntryView.InColumns(names));
    }
}
