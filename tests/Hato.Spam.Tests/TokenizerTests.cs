using System.Text;
using Hato.Mail;
using Hato.Spam.Tokens;

namespace Hato.Spam.Tests;

public class TokenizerTests
{
    private const string Russian = "Уважаемый покупатель, сегодня у нас большие скидки на все товары для дома и сада.";
    private const string Chinese = "您好，我们公司长期提供各种发票，价格优惠，如果有需要请与我们联系，谢谢您的支持和合作。";
    private const string Traditional = "您好，我們公司長期提供各種發票，價格優惠，如果有需要請與我們聯繫，謝謝您的支持和合作。";
    private const string Japanese = "本日限定のお得なキャンペーンです。今すぐ無料で登録して、プレゼントを受け取ってください。";
    private const string Korean = "안녕하세요. 오늘만 특별한 가격으로 대출을 받을 수 있습니다. 지금 바로 신청하세요.";
    private const string Thai = "สวัสดีครับ วันนี้เรามีโปรโมชั่นพิเศษสำหรับลูกค้าทุกท่าน สมัครฟรีและรับเงินรางวัลทันที";
    private const string Greek =
        "Αγαπητέ πελάτη, σήμερα έχουμε μεγάλες εκπτώσεις σε όλα τα προϊόντα για το σπίτι και τον κήπο.";

    public static TheoryData<string, string> Encodings => new()
    {
        { Russian, "koi8-r" }, { Russian, "windows-1251" }, { Russian, "utf-8" }, { Chinese, "gb2312" },
        { Traditional, "big5" }, { Japanese, "shift_jis" }, { Japanese, "euc-jp" }, { Japanese, "iso-2022-jp" },
        { Korean, "euc-kr" }, { Thai, "windows-874" }, { Greek, "iso-8859-7" }, { Russian, "utf-16" },
        { "Schöne Grüße aus München, die Preise für Möbel sind gefallen.", "iso-8859-1" },
    };

    [Fact]
    public void Chinese_has_the_same_features_with_and_without_labels()
    {
        var random = new Random(1);
        foreach (var length in (int[])[1, 2, 3, 50, 700, 2000])
        {
            var message = Samples.Of($"\n{new string(random.GetItems<char>("代开发票价格优惠欢迎한국어かなก，。 a1$", length))}");

            Assert.Equal(new Tokenizer().Find(message, labels: []), new Tokenizer().Find(message));
        }
    }

    [Theory]
    [InlineData("v\u200Bia\u00ADgra for\u2060 sale")]
    [InlineData("vіаgrа fοr sаlе")]
    [InlineData("ｖｉａｇｒａ 𝐟𝐨𝐫 ⓢⓐⓛⓔ")]
    [InlineData("vïágra for sa\u0301le")]
    [InlineData("V1agra For Sa1e")]
    [InlineData("viagra,\r\n\tfor... saIe")]
    public void A_disguise_changes_nothing(string disguised) => Assert.Equal(Body("viagra for sale"), Body(disguised));

    [Theory]
    [InlineData(Korean)]
    [InlineData(Japanese)]
    [InlineData(Greek)]
    public void Decomposed_text_is_the_same_text(string text)
    {
        var decomposed = Shell.Run(
            "python3",
            "-c",
            "import sys, unicodedata; print(ascii(unicodedata.normalize('NFD', sys.argv[1]))[1:-1])",
            text);

        Assert.Equal(Body(text), Body(System.Text.RegularExpressions.Regex.Unescape(decomposed.Succeeded())));
    }

    [Theory]
    [MemberData(nameof(Encodings))]
    public void A_charset_is_found_whether_it_is_declared_missing_or_wrong(string text, string charset)
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(charset) ?? Encoding.GetEncoding(charset);

        Assert.All([charset, "", "us-ascii", "iso-8859-1", "utf-8", "nonsense"], label => Assert.Equal(
            Body(text),
            BodyOf(Samples.Of([
                .. Encoding.ASCII.GetBytes($"Content-Type: text/plain; charset={label}\n\n"),
                .. charset is "utf-16" ? encoding.Preamble : [],
                .. encoding.GetBytes(text)]))));
    }

    [Theory]
    [InlineData(Russian, "windows-1251", "koi8-r")]
    [InlineData(Russian, "windows-1251", "gb2312")]
    [InlineData(Traditional, "big5", "gb2312")]
    [InlineData(Japanese, "euc-jp", "shift_jis")]
    [InlineData(Chinese, "gb2312", "iso-2022-jp")]
    public void A_label_of_another_legacy_charset_is_overruled(string text, string charset, string label) =>
        Assert.Equal(
        Body(text),
        BodyOf(Samples.Of([
            .. Encoding.ASCII.GetBytes($"Content-Type: text/plain; charset={label}\n\n"),
            .. CodePagesEncodingProvider.Instance.GetEncoding(charset).GetBytes(text)])));

    [Theory]
    [InlineData("Content-Transfer-Encoding: base64\n\nY2hlYXAg\r\ncGlsbHM=\n")]
    [InlineData("Content-Transfer-Encoding: Quoted-Printable\n\nch=65ap pi=\nlls\n")]
    [InlineData(
        "Content-Type: text/html\n\n<style>p {}</style><p>ch<!-- x -->e<b></b>&#97;p</p>pi&zwnj;lls<script>a</script>")]
    [InlineData("Content-Type: multipart/mixed;\n boundary=\"b\"\n\nunseen\n--b\n"
        + "Content-Type: image/png\n\nxx\n--b\n\ncheap pills\n--b--\nunseen")]
    [InlineData("Content-Type: multipart/mixed; boundary=b\r\n\r\n--b \r\n"
        + "Content-Type: message/rfc822\r\n\r\nTo: x\r\n\r\ncheap pills")]
    [InlineData("Content-Type: multipart/mixed; boundary=b\n\ncheap pills")]
    [InlineData("Subject: =?utf-8?b?Y2hlYXAgcGlsbHM=?=\n\n")]
    public void Text_is_found_however_it_is_packed(string message) =>
        Assert.Equal(Body("cheap pills"), BodyOf(Samples.Of(message)));

    [Fact]
    public void A_stray_byte_does_not_spoil_UTF_8() =>
        Assert.Equal(Body(Russian), BodyOf(Samples.Of([10, 0xFF, 32, .. Encoding.UTF8.GetBytes(Russian), 32, 0xD0])));

    // If this fails, models of format 1 no longer match the tokenizer: it needs a new format, and a way to read those.
    [Fact]
    public void Features_are_those_that_stored_models_hold()
    {
        var features = new Tokenizer().Find(Samples.Of(
            $"Subject: FREE 2 v1ews, 12345 $\nContent-Type: text/html\n\n"
            + $"<a href=x.example>{Greek} {Chinese} {Thai} ﬁ"));

        Assert.Equal((414, 1344819182u), (features.Length, features.Aggregate((sum, feature) => sum + feature)));
    }

    [Fact]
    public void Links_count_as_text() => Assert.Subset(
        BodyOf(Samples.Of("Content-Type: text/html\n\n<a HREF='http://%70ills.example/'>here</a>")).ToHashSet(),
        Body("pills.example").ToHashSet());

    [Theory]
    [InlineData(Chinese, "各种 发票")]
    [InlineData(Japanese, "無料で登録")]
    [InlineData(Thai, "สมัครฟรี")]
    public void A_word_is_found_inside_text_without_spaces(string text, string word)
    {
        Assert.True(Body(word).Length > 5);
        Assert.Subset(Body(text).ToHashSet(), Body(word).ToHashSet());
    }

    [Fact]
    public void What_filters_and_mail_readers_add_to_a_header_is_ignored() => Assert.Equal(
        new Tokenizer().Find(Samples.Of("From: a@example.org\n\nhello")),
        new Tokenizer().Find(Samples.Of("X-Spam-Classification: HAM\nFrom: a@example.org\nStatus: RO\n\nhello")));

    [Fact]
    public void Any_bytes_give_a_bounded_set_of_features()
    {
        var pieces = Property.TextFrom(
            40, "Content-Type: ", "multipart/mixed; boundary=b", "text/html", "message/rfc822", "; charset=", "utf-16",
            "\n", "\n\n", "\n--b\n", "\n--b--", "Content-Transfer-Encoding: ", "base64", "x-uuencode",
            "\nbegin 644 a\n",
            "<", ">", "<!--", "<a href=", "&", "&#x", ";", "%", "=?", "?=", "\0", "\u00FF", "\u00E3\u0081", "\e$B",
            "ab");
        string[] huge =
        [
            string.Concat(Enumerable.Range(0, 300_000).Select(n => $"X-{n}: w{n}\n")),
            string.Concat(Enumerable.Repeat("Content-Type: message/rfc822\n\n", 100_000)),
            $"Content-Type: multipart/mixed; boundary=b\n\n{string.Concat(Enumerable.Repeat("--b\n", 500_000))}",
            $"Content-Type: text/html\n\n{new string('<', 2_000_000)}",
        ];
        var tokenizer = new Tokenizer();

        Assert.All(pieces.Examples(4000).Concat(huge), text => Assert.InRange(
            tokenizer.Find(Samples.Of(Encoding.Latin1.GetBytes(text)), labels: []).Length, 1, FeatureSet.Capacity));
    }

    private static uint[] Body(string text) => BodyOf(Samples.Of($"\n{text}"));

    private static uint[] BodyOf(Message message) =>
        [.. new Tokenizer().Find(message).Where(feature => (feature & Feature.InHeader) == 0).Order()];
}
