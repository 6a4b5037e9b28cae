using System.Text.RegularExpressions;
using Hato.Configuration;
using Hato.Fetch.Configuration;
using Hato.Fetch.Endpoints;
using Hato.Filtering;
using Hato.Filtering.Verdicts;
using Hato.Import.Drafting;
using Hato.Mail;

namespace Hato.Import.Tests;

public class FuzzTests
{
    private static readonly int Rounds = 400 * int.Parse(Environment.GetEnvironmentVariable("HATO_FUZZ") ?? "1");

    private static readonly string[] Marks =
    [
        "\"", "'", "`", "\\", "\n", "\n\n", " ", "(", ")", "[", "]", "{", "}", "$", "${", "*", "!", "|", ":", "=", "%",
        "#",
        "~", "/", ".", ",", "0", "-1", "99999999999", "é", "\u001b", "\"\"", "INBOX", "\U0001F54A", "@", "\\\n",
    ];

    /// <summary>A damaged file is refused with its line, or else gives a config and filters that Hato takes.</summary>
    [Theory]
    [MemberData(nameof(Samples.Kinds), MemberType = typeof(Samples))]
    public void A_damaged_file_is_refused_or_gives_what_Hato_takes(string kind)
    {
        using var home = new Scratch();
        string[] pieces = [.. Regex.Matches(Samples.Text(kind), @"\w+|[\s\S]").Select(match => match.Value)];
        var (random, faults, taken) = (new Random(1), new Dictionary<string, string>(), 0);
        for (var round = 0; round < Rounds; round++)
        {
            var text = Damage(pieces, random);
            try
            {
                if (TryTranslate(kind, text, home.Root) is not { } translation)
                    continue;
                Check(translation, home);
                taken++;
            }
            catch (Exception fault)
            {
                var changed = text.Split('\n').Except(Samples.Text(kind).Split('\n'));
                var sort = Regex.Replace(fault.Message, "[0-9]+|\".*\"", "");
                faults.TryAdd(sort, $"{fault}\n{string.Join('\n', changed)}");
            }
        }

        Assert.True(faults.Count == 0, string.Join("\n\n", faults.Values.Take(8)));
        Assert.InRange(taken, Rounds / 10, Rounds - 1);
    }

    private static string Damage(string[] pieces, Random random)
    {
        var all = pieces.ToList();
        for (var changes = random.Next(1, 5); changes > 0; changes--)
        {
            var (at, from) = (random.Next(all.Count), random.Next(pieces.Length));
            all.RemoveRange(at, Math.Min(random.Next(4) == 0 ? random.Next(12) : random.Next(2), all.Count - at));
            all.InsertRange(at, random.Next(3) switch
            {
                0 => [Marks[random.Next(Marks.Length)]],
                1 => pieces.Skip(from).Take(random.Next(20)),
                _ => [],
            });
        }

        return string.Concat(all);
    }

    private static Translation TryTranslate(string kind, string text, string home)
    {
        try
        {
            return Samples.Translate(kind, text, home);
        }
        catch (MailException refusal) when (Regex.IsMatch(refusal.Message, @"\Arc:\d+: "))
        {
            return null;
        }
    }

    private static void Check(Translation translation, Scratch home)
    {
        var settings = new MailSettings { Home = home.Root };
        Assert.DoesNotContain('\u001b', $"{translation}");
        if (translation.Filter is null)
            _ = new FetchConfig(new FetchRequest { ConfigPath = home.WriteUtf8("config", $"{translation}") }, settings);
        foreach (var text in translation.Filters.Values)
            Assert.Empty(new Filter(home.WriteUtf8("filter", text), settings, new FilterLimits()).FindMistakes());
    }
}
