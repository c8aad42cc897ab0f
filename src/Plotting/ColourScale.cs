using ScottPlot;

namespace Plotting;

/// <summary>The colours of a range of values.</summary>
internal sealed class ColourScale(ScottPlot.Range range, bool isDiverging) : IHasColorAxis
{
    private const double RoundOff = 1e-9;

    public IColormap Colormap { get; set; } =
        isDiverging ? new ScottPlot.Colormaps.Balance() : new ScottPlot.Colormaps.Viridis();

    /// <summary>A constant gets a range around it, so that round-off is not drawn as a pattern.</summary>
    public static ColourScale Covering(double lowest, double highest, bool isDiverging)
    {
        if (isDiverging)
        {
            highest = Math.Max(Math.Abs(lowest), Math.Abs(highest));
            lowest = -highest;
        }
        var margin = highest - lowest > RoundOff * Math.Abs(highest) ? 0 : Math.Max(0.5, Math.Abs(lowest) / 2);
        return new ColourScale(new ScottPlot.Range(lowest - margin, highest + margin), isDiverging);
    }

    public ScottPlot.Range GetRange() => range;
}
