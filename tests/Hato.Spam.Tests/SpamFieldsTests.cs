using System.Text;
using Hato.Spam.Learning;

namespace Hato.Spam.Tests;

public class SpamFieldsTests
{
    [Theory]
    [InlineData("A: b\n\nX-Spam-Probability: 1\n", "A: b\n*\nX-Spam-Probability: 1\n")]
    [InlineData("A: b\r\n\r\n\u00FF", "A: b\r\n*\r\n\u00FF")]
    [InlineData(
        "From a Thu\nx-spam-classification : HAM\n more\nA: b\nX-Spam-Probability:0\n\n", "From a Thu\nA: b\n*\n")]
    [InlineData("A: b\n", "A: b\n*")]
    [InlineData("From a Thu\nA: b", "From a Thu\n*A: b")]
    [InlineData("A: b\nX-Spam-Probability: 0", "*A: b\n")]
    [InlineData("\nbody", "*\nbody")]
    [InlineData("no header", "*no header")]
    [InlineData("", "*")]
    public void The_fields_are_added_and_forged_ones_removed_and_nothing_else_changes(string message, string expected)
    {
        var output = new MemoryStream();
        var end = message.Contains('\r') ? "\r\n" : "\n";

        SpamFields.Insert(Samples.Of(Encoding.Latin1.GetBytes(message)), isSpam: true, 0.75, output);

        Assert.Equal(
            expected.Replace("*", $"X-Spam-Classification: SPAM{end}X-Spam-Probability: 0.7500{end}"),
            Encoding.Latin1.GetString(output.ToArray()));
    }

    [Theory]
    [InlineData(0.5, "0.5000")]
    [InlineData(0.0312345, "0.0312")]
    [InlineData(0.0000123456, "0.0000123")]
    [InlineData(0.99999876543, "0.99999877")]
    public void Probabilities_keep_their_rank_near_0_and_1(double probability, string text) =>
        Assert.Equal(text, SpamFields.Format(probability));
}
