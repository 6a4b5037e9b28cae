using Hato.Mail.Selection;

namespace Hato.Configuration;

/// <summary>
/// The config's form of -f and -r: <c>(List-Id "scheme")</c>, <c>unseen</c>, <c>(or ...)</c> and so on.
/// </summary>
internal static class CriterionEntries
{
    private const int MostDepth = 50;

    public static Criterion Read(ConfigValue value) => Read(value, depth: 0);

    private static Criterion Read(ConfigValue value, int depth)
    {
        if (depth > MostDepth)
            throw value.Error($"tests may be nested {MostDepth} deep at most");

        return (value.Items ?? [value]) switch
        {
            [{ Symbol: "not" }, var part] => new Criterion.Not(Read(part, depth + 1)),
            [{ Symbol: "and" }, .. var parts] =>
                new Criterion.All(Array.ConvertAll(parts, part => Read(part, depth + 1))),
            [{ Symbol: "or" }, .. var parts] =>
                new Criterion.Any(Array.ConvertAll(parts, part => Read(part, depth + 1))),
            [{ Symbol: "header" }, { Word: { } name }] => value.Parse(() => CriterionWords.Header(name, null)),
            [{ Symbol: "header" }, { Word: { } name }, { Word: { } text }] =>
                value.Parse(() => CriterionWords.Header(name, text)),
            [{ Word: { } key }] when value.Items is not null || value.Symbol is not null =>
                value.Parse(() => CriterionWords.Parse(key, null)),
            [{ Word: { } key }, { Word: { } text }] => value.Parse(() => CriterionWords.Parse(key, text)),
            [{ Word: { } key }, { Integer: { } number }] => value.Parse(() => CriterionWords.Parse(key, $"{number}")),
            _ => throw value.Error("expected a test, such as (List-Id \"scheme\"), (larger 5000) or unseen"),
        };
    }
}
