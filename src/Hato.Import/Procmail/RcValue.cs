using Hato.Import.Drafting;

namespace Hato.Import.Procmail;

/// <summary>Text of which the start is known now, and the rest only once there is a message.</summary>
internal sealed record RcValue(string Start, Form[] Rest)
{
    public static RcValue Empty { get; } = "";

    /// <summary>The text, if all of it is known.</summary>
    public string? Text => Rest is [] ? Start : null;

    /// <summary>Whether the rest may have blanks at which procmail would split it.</summary>
    public bool MaySplit { get; init; }

    public long Length => Start.Length + Rest.Sum(part => part.Width);

    public static implicit operator RcValue(string text) => new(text, []);

    public static RcValue operator +(RcValue left, RcValue right) =>
        (left.Rest is [] ? new RcValue(left.Start + right.Start, right.Rest)
            : new(left.Start, [.. left.Rest, .. right.Start == "" ? [] : new Form[] { right.Start }, .. right.Rest]))
        with
        { MaySplit = left.MaySplit || right.MaySplit };

    public static RcValue Of(Form code, bool maySplit = true) => new("", [code]) { MaySplit = maySplit };

    public Form ToForm() => (Start, Rest) switch
    {
        (_, []) => Start,
        ("", [var only]) => only,
        _ => Form.Call("string-append", Start == "" ? Rest : [Start, .. Rest]),
    };
}
