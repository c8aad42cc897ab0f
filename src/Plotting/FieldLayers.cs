using ScottPlot;

namespace Plotting;

/// <summary>Adds the layers of a <see cref="FieldPicture"/> to a plot, from the bottom up.</summary>
internal sealed class FieldLayers(FieldPicture picture, Plot plot, double magnification)
{
    private const int StreamlineCount = 14,
        Shades = 48,
        RoundsOfShades = 7,
        PixelsBetweenArrows = 36;

    private const double GoldenRatio = 1.618033988749895;

    private readonly Frame frame = picture.Frame;
    private readonly Vector2D lower = picture.View.Lower,
        upper = picture.View.Upper;

    /// <summary>Viridis is dark, and all other backgrounds are light.</summary>
    private Color Ink => picture.Quantity is null || picture.IsDiverging ? Colors.Black : Colors.White;

    public void AddAll()
    {
        var points = PointsToDraw();
        var colours = picture.Quantity is { } quantity ? AddColours(quantity) : AddColouredPoints(points);
        if (picture.Quantity is not null || picture.PointValues is null)
            AddDots(points, Colors.Black, points.Count);
        AddLines();
        if (colours is not null)
            AddBar(colours);

        plot.HideGrid();
        plot.Axes.SetLimits(Shown(lower).X, Shown(upper).X, Shown(lower).Y, Shown(upper).Y);
        if (!picture.IsLabelled)
            return;
        plot.XLabel(Named(picture.XLabel ?? "x", picture.LengthUnit));
        plot.YLabel(Named(picture.YLabel ?? "y", picture.LengthUnit));
    }

    private static string Named(string? name, PhysicalUnit? unit) =>
        name is null || unit is null || name.EndsWith($"({unit.Symbol})", StringComparison.Ordinal)
            ? name ?? unit?.Symbol ?? ""
            : $"{name} ({unit.Symbol})";

    private void AddLines()
    {
        if (picture.ShowsMesh)
            Add(Strokes.Edges(picture.Mesh, boundaryOnly: false), Colors.Black.WithAlpha(0.7), width: 1);
        if (picture.Streamlines is { } stream)
            Add(new Tessellation(stream.Space.Mesh, stream.Value).Contours(StreamlineCount), Ink, width: 1.1f);
        if (picture.Contours is var (field, levels))
        {
            var colour = picture.Streamlines is null ? Ink : Colors.OrangeRed;
            Add(new Tessellation(field.Space.Mesh, field.Value).Contours(levels), colour, width: 1.5f);
        }
        if (picture.Arrows is { } velocity)
        {
            var spacing = PixelsBetweenArrows * (upper.X - lower.X) / frame.Width;
            var arrows = Strokes.Arrows(velocity, lower, upper, spacing).ToList();

            // A light rim shows them on any colour.
            Add(arrows, Colors.White.WithAlpha(0.8), width: 3);
            Add(arrows, Colors.Black, width: 1.3f);
        }
        Add(Strokes.Edges(picture.Mesh, boundaryOnly: true), Colors.Black, width: 1.2f);
    }

    private void AddBar(ColourScale colours)
    {
        var bar = plot.Add.ColorBar(colours);
        bar.Label = Named(picture.Label, picture.Unit);
        bar.Axis.TickLabelStyle.FontSize = Style.TickFontSize;
        bar.Axis.TickGenerator = picture.IsLogarithmic
            ? Style.LogarithmicTicks(colours.GetRange().Min, colours.GetRange().Max)
            : Style.LinearTicks();
    }

    private ColourScale AddColours(Func<MeshPoint, double> quantity)
    {
        var values = new Tessellation(picture.Mesh, point => Scaled(quantity(point)));
        var colours = ColoursFor(values.Lowest, values.Highest);
        var width = (int)Math.Ceiling(magnification * frame.Width);
        var height = (int)Math.Ceiling(magnification * frame.Height);
        var heatmap = plot.Add.Heatmap(values.Rasterise(lower, upper, width, height));
        heatmap.Rectangle = new CoordinateRect(Shown(lower).X, Shown(upper).X, Shown(lower).Y, Shown(upper).Y);
        heatmap.Colormap = colours.Colormap;
        heatmap.ManualRange = colours.GetRange();
        return colours;
    }

    private ColourScale? AddColouredPoints(List<int> points)
    {
        if (picture.PointValues?.Select(Scaled).ToArray() is not { Length: > 0 } values)
            return null;

        // Several rounds of every shade keep the last one from covering the others.
        var colours = ColoursFor(values.Min(), values.Max());
        double Shade(int point) => Math.Round(Shades * colours.GetRange().Normalize(values[point], clamp: true));
        var groups = points.GroupBy(point => (Round: point % RoundsOfShades, Shade: Shade(point)));
        foreach (var group in groups.OrderBy(group => group.Key))
            AddDots(group, colours.Colormap.GetColor(group.Key.Shade / Shades), points.Count);
        return colours;
    }

    /// <summary>Multiples of the golden ratio thin a lattice of points without making stripes.</summary>
    private List<int> PointsToDraw()
    {
        var view = picture.View;
        var inView = Enumerable
            .Range(0, picture.Points.Count)
            .Where(point => view.Contains(picture.Points[point]))
            .ToList();
        var share = (double)picture.MaximumPoints / inView.Count;
        return inView.FindAll(point => point * GoldenRatio % 1 < share);
    }

    private void AddDots(IEnumerable<int> points, Color colour, int total)
    {
        var spacing = Math.Sqrt((double)frame.Width * frame.Height / Math.Max(1, total));
        Add(
            points.Select(point => new[] { picture.Points[point] }),
            colour,
            (float)Math.Clamp(0.75 * spacing, 1.3, 2.5)
        );
    }

    private void Add(IEnumerable<Vector2D[]> strokes, Color colour, float width) =>
        plot.Add.Plottable(new Overlay(strokes.Select(stroke => Array.ConvertAll(stroke, Shown)), colour, width));

    private ColourScale ColoursFor(double lowest, double highest) =>
        picture.Range is { } range
            ? new ColourScale(new ScottPlot.Range(Scaled(range.Lowest), Scaled(range.Highest)), picture.IsDiverging)
            : ColourScale.Covering(lowest, highest, picture.IsDiverging);

    private Vector2D Shown(Vector2D position) => position / (picture.LengthUnit?.Size ?? 1);

    private double Scaled(double value)
    {
        // With a range, a logarithmic scale can show zero too.
        var limited = picture is { IsLogarithmic: true, Range: { } range } ? Math.Max(value, range.Lowest) : value;
        var shown = limited / (picture.Unit?.Size ?? 1);
        var scaled = picture.IsLogarithmic ? Math.Log10(shown) : shown;
        return double.IsFinite(scaled)
            ? scaled
            : throw new ArgumentException(
                Invariant($"The quantity has the value {value}, ")
                    + $"which a {(picture.IsLogarithmic ? "logarithmic" : "linear")} colour scale cannot show."
            );
    }
}
