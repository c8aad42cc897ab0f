using System.Globalization;

namespace Geodynamics.Tests;

public class LookupTableTests
{
    [Theory]
    [InlineData("depth,density\n0,3.5\n100,4.5\n")]
    [InlineData("0,3.5\r100,4.5")]
    [InlineData("\uFEFFA profile, of 1981\r\n\r\nTiefe;Dichte\r\n100;4,5\r\n;\r\n0;3,5;\r\n")]
    [InlineData("sep=;\n\"depth\";\"density\"\n\"0\";\"3,5\"\n\"1E+02\";\"4,5\"")]
    [InlineData("# 2 columns\n  0   3.5\n# a remark\n1.0D2 \t 4.5")]
    [InlineData("depth\tdensity\nkm\tg/cm³\n0\t3,5\n100\t4,5")]
    [InlineData("0 3,5\n100 4,5")]
    [InlineData("z,rho\n0,3.5 # the top\n100,4.5#deep")]
    [InlineData("Model 3 of 1981\nDepth (km)  Density (g/cm3)\n0 3.5\n100 4.5")]
    [InlineData("z,rho,remark\n0,3.5\n100,4.5,Mg# 89")]
    [InlineData("layer|z|rho\ncrust|0|3.5\nmantle|100|4.5")]
    public void A_table_reads_the_same_however_it_was_saved(string text) => Read(text).At(25).Should().Be(3.75);

    [Fact]
    public void Columns_are_found_by_name_and_a_repeated_depth_is_a_jump()
    {
        var table = Read(
                "layer,Radius (km),Density "
                    + "[kg/m3],depth\nlower,5000,50,1371\nlower,5711,40,660\nupper,5711,30,660\nupper,6371,20,0",
                "density",
                by: "depth"
            )
            .Scaled(1000, 100);
        new[] { 0, 330e3, 660e3, 1371e3 }.Select(table.At).Should().Equal(2000, 2500, 4000, 5000);
        Refuses<ArgumentOutOfRangeException>(() => table.At(-1), "*-1 is outside*from 0 to 1.371E+06*");
    }

    [Theory]
    [InlineData("0,3,5\n100,4,5", "Line 1*3 columns*")]
    [InlineData("z,rho\n0,3\n100,4,5", "Line 3*3 columns*")]
    [InlineData("z;rho\n0;3,5\n1.000;4,5", "Line 3*decimals or thousands*")]
    [InlineData("z,rho\n0,\"3,300\"\n100,\"4,500\"", "Line 2*decimals or thousands*")]
    [InlineData("z,rho\nO,3\n50,4\n100,5", "Line 2*neither*")]
    [InlineData("z,rho\n0,3\n50,n/a\n100,5", "Line 3*'n/a'*")]
    [InlineData("z,rho\n#N/A,3\n50,4\n100,5", "Line 2*neither*")]
    [InlineData("z,rho\n0,3\n#REF!,4\n100,5", "Line 3*REF*")]
    [InlineData("z,rho\n0,3\n50\n100,5", "Line 3*1 columns*")]
    [InlineData("z,rho\n0,3\n100,4\n50,5", "Line 4*out of order*")]
    [InlineData("z,rho\n0,3", "Line 2*another row*")]
    [InlineData("Speed, Pacific, cm/yr\n0,5\n10,7,5", "Line 3*3 columns*")]
    [InlineData("z;rho\n0;2.600\n24;3.381", "Line 2*DecimalMark*")]
    [InlineData("z;rho\n0;1 000\n5;900\n9;800", "Line 2*neither*")]
    [InlineData("0 km;3 g\n5;4\n9;5", "Line 1*neither*")]
    [InlineData("0 1 mantle\n5 outer core\n9 2 core", "Line 2*'outer'*")]
    [InlineData(",speed\n0,2.5\n1,3", "Line 1*count the rows*")]
    [InlineData("0,1\n0,2\n0,3\n1,4", "Line 3*third*LookupGrid*")]
    [InlineData("# POINTS: 3\n0 1\n1 2", "Line 1*3 points*2 rows*")]
    [InlineData("z,rho\n", "*no line with two numbers*")]
    public void What_is_wrong_or_ambiguous_is_named_by_its_line(string text, string message) =>
        Refuses<InvalidDataException>(() => Read(text), message);

    [Theory]
    [InlineData("depth      T     density\n0\t9\t3.5\n100\t9\t4.5")]
    [InlineData("# POINTS: 2\n# Columns: depth T density\n0. 9 3.5\n100. 9 4.5")]
    [InlineData("# Columns: depth (km), mean T (K), density (g/cm^3)\n# Columns: depth density\n0 9 3.5\n100 9 4.5")]
    [InlineData("Depth (km) T (K) Density (g / cm3)\n0 NaN 3.5\n100 9 4.5")]
    [InlineData("depth\t\tdensity\tT\n0\t3.5\t9\n100\t4.5\t9")]
    public void A_heading_counts_if_it_has_one_name_for_each_column(string text) =>
        Read(text, "density").At(25).Should().Be(3.75);

    [Theory]
    [InlineData("z Vs Vp\n0 6.9 12.8\n5     8.1\n9 3.5 11", "Line 3*2 columns*")]
    [InlineData("z Vs Vp\n0     8.1\n9     11", "Line 1*one heading for each*")]
    [InlineData("z;Vs;Vp\n0;2.600;5,8\n9;3.381;8,1", "Line 2*DecimalMark*")]
    [InlineData(",z,Vs\n0,0,2\n1,5,3", "Line 1*count the rows*")]
    public void A_named_column_is_not_taken_from_a_shifted_row(string text, string message) =>
        Refuses<InvalidDataException>(() => Read(text, "Vs"), message);

    [Fact]
    public void Options_settle_what_a_file_leaves_open_and_a_table_may_clamp()
    {
        var options = new LookupOptions
        {
            Column = 3,
            By = 2,
            Separator = ':',
            DecimalMark = ',',
        };
        var table = Read("7:0:2.600\n7:1.000,0:3.400,5", options);
        table.At(500).Should().Be(3000.25);
        new[] { -5.0, 5e3 }.Select(table.Clamped().Scaled(value: 2).At).Should().Equal(5200, 6801);
        Refuses<InvalidDataException>(() => Read("0:0:2.6\n1:1:3", options), "Line 1*'2.6'*");
    }

    [Fact]
    public void Any_table_comes_back_from_any_way_to_save_it_or_is_refused()
    {
        var random = new Random(5);
        var read = 0;
        for (var trial = 0; trial < 400; trial++)
        {
            var separator = random.GetItems<string>([",", ", ", ";", "\t", " ", "   "], 1)[0];
            var culture = new NumberFormatInfo { NumberDecimalSeparator = random.Next(2) == 0 ? "." : "," };
            var format = random.GetItems<string>(["R", "F3", "E4", "0.###"], 1)[0];
            double[][] rows =
            [
                .. Enumerable
                    .Range(0, 4)
                    .Select(row =>
                        new[] { 7 * row, random.Next(9999), random.Next(9999) }.Select(value => value / 8.0).ToArray()
                    ),
            ];
            var lines = rows.Select(row =>
                string.Join(separator, row.Select(value => value.ToString(format, culture)))
            );
            try
            {
                Read(string.Join('\n', lines.Prepend(string.Join(separator, "z", "a", "b"))), "b")
                    .At(rows[2][0])
                    .ShouldBeWithin(1e-4, rows[2][2]);
                read++;
            }
            catch (InvalidDataException)
            {
                (culture.NumberDecimalSeparator == "," || separator == ";")
                    .Should()
                    .BeTrue("any other file has one reading");
            }
        }

        read.Should().BeGreaterThan(250);
    }

    private static LookupTable Read(string text, LookupOptions options)
    {
        using var folder = new TemporaryFolder();
        File.WriteAllText(folder["table.csv"], text);
        return LookupTable.ReadCsv(folder["table.csv"], options);
    }

    private static LookupTable Read(string text, string? column = null, string? by = null)
    {
        using var folder = new TemporaryFolder();
        File.WriteAllText(folder["table.csv"], text);
        return LookupTable.ReadCsv(folder["table.csv"], column, by);
    }
}
