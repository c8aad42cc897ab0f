using ScottPlot;
using SkiaSharp;

namespace Plotting;

/// <summary>Curves, such as a time series or a convergence study. Those with one name have one colour.</summary>
/// <param name="curves">The curves.</param>
public sealed class LinePicture(params IEnumerable<Curve> curves) : Picture
{
    private readonly Curve[] all = [.. curves];

    /// <summary>The heading. By default there is none.</summary>
    public string? Title { get; init; }

    /// <summary>The name of the horizontal axis.</summary>
    public string? XLabel { get; init; }

    /// <summary>The name of the vertical axis.</summary>
    public string? YLabel { get; init; }

    /// <summary>Whether both axes are logarithmic, as for convergence.</summary>
    public bool IsLogarithmic { get; init; }

    internal override (int Width, int Height) Size => (700, 520);

    internal override void Draw(SKCanvas canvas, int left = 0, int top = 0)
    {
        using var plot = Style.NewPlot(Title);
        plot.XLabel(XLabel ?? "");
        plot.YLabel(YLabel ?? "");
        List<string> names = [.. all.Select(curve => curve.Name).Distinct()];
        foreach (var (index, curve) in all.Index().Where(entry => entry.Item.Points.Length > 0))
        {
            var points = Array.ConvertAll(curve.Points, point => new Coordinates(
                Scale(point.X, curve),
                Scale(point.Y, curve)
            ));
            var line = plot.Add.Scatter(points, plot.Add.Palette.GetColor(names.IndexOf(curve.Name)));
            line.LegendText =
                all.Length > 1 && all.Take(index).All(earlier => earlier.Name != curve.Name) ? curve.Name : "";
            line.LinePattern = curve.IsDashed ? LinePattern.DenselyDashed : LinePattern.Solid;
            line.LineWidth = 2;
            line.MarkerSize = points.Length > 40 || curve.IsDashed ? 0 : 7;
            if (IsLogarithmic && curve.ReferenceSlope is { } slope && points.Length > 1)
                AddSlope(plot, points, slope, line.Color);
        }

        plot.Axes.AutoScale();
        if (all.Length > 1)
            plot.ShowLegend(Edge.Bottom);
        if (IsLogarithmic && plot.Axes.GetLimits() is var limits)
        {
            plot.Axes.Bottom.TickGenerator = Style.LogarithmicTicks(limits.Left, limits.Right);
            plot.Axes.Left.TickGenerator = Style.LogarithmicTicks(limits.Bottom, limits.Top);
        }
        Style.Render(plot, canvas, left, top, Size);
    }

    private static void AddSlope(Plot plot, Coordinates[] points, double slope, Color colour)
    {
        var end = new Coordinates(points[^1].X, points[^1].Y - 0.3);
        var start = points[(points.Length - 1) / 2].X;
        var guide = plot.Add.Line(start, end.Y + slope * (start - end.X), end.X, end.Y);
        guide.Color = colour;
        guide.LinePattern = LinePattern.Dashed;
        var label = plot.Add.Text(
            Invariant($"slope {slope}"),
            (start + end.X) / 2,
            end.Y + slope * (start - end.X) / 2
        );
        label.LabelFontColor = colour;
        label.LabelAlignment = slope > 0 ? Alignment.UpperLeft : Alignment.UpperRight;
    }

    private double Scale(double value, Curve curve) =>
        (IsLogarithmic ? Math.Log10(value) : value) is var scaled && double.IsFinite(scaled)
            ? scaled
            : throw new ArgumentException(
                Invariant($"The curve '{curve.Name}' has the value {value}, which these axes cannot show.")
            );
}
