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

    /// <summary>The pixels between the axes. The default is 560 by 380.</summary>
    public (int Width, int Height) Size
    {
        get;
        init => field = Frame.Checked(value);
    } = (560, 380);

    /// <summary>The part to show. By default it holds all the curves.</summary>
    public (Vector2D LowerLeft, Vector2D UpperRight)? Window
    {
        get;
        init => field = Frame.Checked(value);
    }

    internal override Frame Frame =>
        new(Size.Width, Size.Height, new PixelPadding(left: 95, right: 40, bottom: HasLegend ? 130 : 65, top: 45));

    private bool HasLegend => all.Length > 1;

    internal override void Draw(SKCanvas canvas)
    {
        using var plot = Style.NewPlot(Title, Frame);
        plot.XLabel(XLabel ?? "");
        plot.YLabel(YLabel ?? "");
        List<string> names = [.. all.Select(curve => curve.Name).Distinct()];
        foreach (var (index, curve) in all.Index().Where(entry => entry.Item.Points.Length > 0))
        {
            var points = Array.ConvertAll(curve.Points, point => new Coordinates(
                Scale(point.X, $"The curve '{curve.Name}'"),
                Scale(point.Y, $"The curve '{curve.Name}'")
            ));
            var line = plot.Add.Scatter(points, plot.Add.Palette.GetColor(names.IndexOf(curve.Name)));
            line.LegendText = HasLegend && all.Take(index).All(earlier => earlier.Name != curve.Name) ? curve.Name : "";
            line.LinePattern = curve.IsDashed ? LinePattern.DenselyDashed : LinePattern.Solid;
            line.LineWidth = 2;
            line.MarkerSize = points.Length > 40 || curve.IsDashed ? 0 : 7;
            if (IsLogarithmic && curve.ReferenceSlope is { } slope && points.Length > 1)
                AddSlope(plot, points, slope, line.Color);
        }

        plot.Axes.AutoScale();
        if (Window is var (lower, upper))
        {
            const string Owner = "The Window";
            plot.Axes.SetLimits(
                Scale(lower.X, Owner),
                Scale(upper.X, Owner),
                Scale(lower.Y, Owner),
                Scale(upper.Y, Owner)
            );
        }
        if (HasLegend)
            plot.ShowLegend(Edge.Bottom);
        if (IsLogarithmic && plot.Axes.GetLimits() is var limits)
        {
            plot.Axes.Bottom.TickGenerator = Style.LogarithmicTicks(limits.Left, limits.Right);
            plot.Axes.Left.TickGenerator = Style.LogarithmicTicks(limits.Bottom, limits.Top);
        }
        plot.Render(canvas, Frame.OuterWidth, Frame.OuterHeight);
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

    private double Scale(double value, string owner) =>
        (IsLogarithmic ? Math.Log10(value) : value) is var scaled && double.IsFinite(scaled)
            ? scaled
            : throw new ArgumentException(Invariant($"{owner} has the value {value}, which these axes cannot show."));
}
