using System.Collections.Immutable;
using Hato.Import.Drafting;
using Hato.Import.Reading;
using Hato.Mail;

namespace Hato.Import.Procmail;

/// <summary>
/// procmail's variables at a point of the file. One whose value is known there is filled in, and any other is a
/// variable
/// of the filter. Which those are is learnt from a first translation, and used in a second.
/// </summary>
internal sealed class RcVariables
{
    private readonly ImmutableDictionary<string, RcValue> initial;
    private readonly Dictionary<string, string> names;
    private readonly HashSet<string> spellings;

    /// <param name="home">The user's.</param>
    /// <param name="trial">Those of the first translation.</param>
    public RcVariables(string home, RcVariables? trial)
    {
        (names, spellings) = (trial?.names ?? [], trial?.spellings ?? []);
        Assigned = trial?.Assigned ?? [];
        Values = initial = new Dictionary<string, RcValue>
        {
            ["HOME"] = home,
            ["MAILDIR"] = home,
            ["LOGNAME"] = LocalUser.Name,
            ["USER"] = LocalUser.Name,
            ["HOST"] = LocalUser.Host,
            ["SHELL"] = "/bin/sh",
            ["PATH"] = $"{home}/bin:/usr/local/bin:/usr/bin:/bin",
            ["ORGMAIL"] = Spool,
            ["DEFAULT"] = Spool,
            ["SENDMAIL"] = "/usr/sbin/sendmail",
            ["SENDMAILFLAGS"] = "-oi",
            ["LOCKEXT"] = ".lock",
            ["MSGPREFIX"] = "msg.",
            ["PROCMAIL_VERSION"] = "3.22",
        }.ToImmutableDictionary();
    }

    public static string Spool => $"/var/mail/{LocalUser.Name}";

    /// <summary>For a branch to start from, or to end with.</summary>
    public ImmutableDictionary<string, RcValue> Values { get; set; }

    /// <summary>Those that are assigned anywhere in the file.</summary>
    public HashSet<string> Assigned { get; }

    public IEnumerable<Form> Definitions => names.Select(each => Form.Call(
        "define",
        Form.Word(each.Value),
        each.Key == "DEFAULT" ? Form.Call("default-folder") : initial.GetValueOrDefault(each.Key, "").ToForm()));

    /// <summary>Null if it is not set.</summary>
    public RcValue? this[string name] => name is "MATCH" or "=" ? RcValue.Of(NameOf(name), maySplit: name != "=")
        : Values.GetValueOrDefault(name) is { Text: null } unknown ? RcValue.Of(NameOf(name), unknown.MaySplit)
        : Values.GetValueOrDefault(name);

    /// <summary>Its text, if that is known here. Asking does not make it a variable of the filter.</summary>
    public string? Known(string name) => Values.GetValueOrDefault(name)?.Text;

    public bool IsKept(string name) => names.ContainsKey(name);

    /// <summary>The filter's variable, which is defined from then on.</summary>
    public Form NameOf(string name)
    {
        if (!names.TryGetValue(name, out var written))
        {
            // A filter's names ignore case.
            written = $"${name.ToLowerInvariant().Replace('_', '-')}";
            names[name] = written = spellings.Add(written) ? written : $"{written}/{names.Count}";
        }

        return Form.Word(written);
    }

    /// <summary>Gives the code for it, if any is needed. With no value, it is unset.</summary>
    public IEnumerable<Form> Set(string name, RcValue? value)
    {
        Assigned.Add(name);
        Values = value is null ? Values.Remove(name) : Values.SetItem(name, value);
        return IsKept(name) ? [Form.Call("set!", NameOf(name), (value ?? "").ToForm())] : [];
    }

    /// <summary>Goes on from where several branches meet. What they disagree on is no longer known.</summary>
    public void Meet(List<ImmutableDictionary<string, RcValue>> branches, Place place, Report report)
    {
        Values = branches.FirstOrDefault(Values);
        foreach (var other in branches.Skip(1).Distinct().Where(other => other != branches[0]))
        {
            report.Spend(place, 10 * (Values.Count + other.Count));
            foreach (var name in Values.Keys.Union(other.Keys).ToList())
            {
                var (mine, theirs) = (Values.GetValueOrDefault(name), other.GetValueOrDefault(name));
                if (!ReferenceEquals(mine, theirs) && (mine?.Text is null || mine.Text != theirs?.Text))
                    Values = Values.SetItem(name, RcValue.Of(Form.False, MaySplit(mine) || MaySplit(theirs)));
            }
        }

        static bool MaySplit(RcValue? value) =>
            value is not null && (value.MaySplit || value.Start.AsSpan().ContainsAny(" \t\n"));
    }
}
