namespace Geodynamics.Tests;

// Every grid here holds a bilinear function, which interpolation must give exactly.
public class LookupGridTests
{
    private const string Header = "|6.6.6\nrock.tab\n 2\nT(K)\n 1000.0\n 500.0\n 2\nP(bar)\n 0.0\n 1.0E+04\n 3\n";

    [Fact]
    public void Gridded_ascii_data_are_read_by_position()
    {
        var grid = Read("# POINTS: 3 2\n# Columns: x y value\n0. 0. 1\n1 0. 3\n4 0. 9\n0. 2 1\n1 2 5\n4 2 17");
        grid.At(new Vector2D(2.5, 0.5)).Should().BeApproximately(1 + 2 * 2.5 + 2.5 * 0.5, 1e-14);
        Refuses<ArgumentOutOfRangeException>(() => grid.At(1, 3), "*3 is outside*from 0 to 2*");
        grid.Clamped().Scaled(second: -1).At(1, -3).Should().Be(5);
    }

    [Theory]
    [InlineData(
        "4\nT(K) P(bar) rho,kg/m3 vs,km/s\n1000 0 3300 4\n1500 0 3250 NaN\n1000 1e4 3320 4\n1500 1e4 3270 4\n1000 2e4 3340 4\n1500 2e4 3290 4"
    )]
    [InlineData("1\nrho,kg/m3\n3300\n3250\n3320\n3270\n3340\n3290")]
    public void A_table_of_Perple_X_is_read_by_the_names_of_its_variables(string rest)
    {
        var grid = Read(
                Header + rest,
                new LookupOptions
                {
                    Column = "rho",
                    By = "P",
                    AndBy = "T",
                }
            )
            .Scaled(first: 1e5);
        grid.At(1.5e9, 1100).Should().BeApproximately(3300 + 30 - 10, 1e-10);
        Refuses<InvalidDataException>(
            () => Read(Header + rest, new LookupOptions { Column = "rho" }),
            "*by [T(K), P(bar)]*Name these*"
        );
    }

    [Fact]
    public void A_value_that_is_not_known_is_refused_only_where_it_counts()
    {
        var grid = new LookupGrid([(0, 0, 1), (1, 0, 2), (2, 0, double.NaN), (0, 1, 1), (1, 1, 2), (2, 1, 3)]);
        grid.At(1, 0.5).Should().Be(2);
        Refuses<ArgumentOutOfRangeException>(() => grid.At(1.5, 0.5), "*lacks a value*");
    }

    [Theory]
    [InlineData("0 0 1\n1 0 1\n0 1 1", "Line 3*a row for each pair*")]
    [InlineData("0 0 1\n1 0 1\n0 1 1\n1 1 1\n1 1 2", "Line 5*repeats a point*")]
    [InlineData("0 0 1 1\n1 0 1 1\n0 1 1 1\n1 1 1 1", "Line 1*must be named*")]
    [InlineData(Header + "1\nrho\n3300", "Line 14*6 points*1 rows*")]
    [InlineData("|6.6.6\nrock.tab\n2\nT(K)\nwarm", "Line 5*header of Perple_X*")]
    public void What_is_no_whole_grid_is_named_by_its_line(string text, string message) =>
        Refuses<InvalidDataException>(() => Read(text), message);

    private static LookupGrid Read(string text, LookupOptions? options = null)
    {
        using var folder = new TemporaryFolder();
        File.WriteAllText(folder["grid.txt"], text);
        return LookupGrid.ReadCsv(folder["grid.txt"], options);
    }
}
