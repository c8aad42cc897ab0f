using System.Globalization;
using ScottPlot;
using ScottPlot.TickGenerators;

namespace Plotting;

/// <summary>What all pictures have in common.</summary>
internal static class Style
{
    public const int TickFontSize = 14;

    public static Plot NewPlot(string? title, Frame frame)
    {
        var plot = new Plot();
        plot.Title(title ?? "");
        plot.Layout.Fixed(frame.Margins);

        // Clearing would wipe the other panels of a grid.
        plot.RenderManager.ClearCanvasBeforeEachRender = false;
        (plot.Axes.Bottom.TickGenerator, plot.Axes.Left.TickGenerator) = (LinearTicks(), LinearTicks());
        plot.Axes.Bottom.TickLabelStyle.FontSize = plot.Axes.Left.TickLabelStyle.FontSize = TickFontSize;
        return plot;
    }

    public static NumericAutomatic LinearTicks() => new() { LabelFormatter = Format, MinimumTickSpacing = 45 };

    /// <summary>Ticks for an axis that holds decimal logarithms. A short range gets 2 and 5 labelled too.</summary>
    public static NumericManual LogarithmicTicks(double low, double high)
    {
        var ticks = new NumericManual();
        var every = (int)((high - low) / 10) + 1;
        for (var decade = (int)Math.Floor(low); decade <= high; decade++)
        {
            for (var digit = 1; digit < (every == 1 ? 10 : 2); digit++)
            {
                var position = decade + Math.Log10(digit);
                if (decade % every == 0 && (digit == 1 || (high - low < 2.5 && digit is 2 or 5) || high - low < 0.6))
                    ticks.AddMajor(position, Format(Math.Pow(10, position)));
                else
                    ticks.AddMinor(position);
            }
        }

        return ticks;
    }

    private static string Format(double value) =>
        value.ToString(
            value == 0 || Math.Abs(value) is >= 0.000999 and < 99999 ? "0.######" : "0.###e+0",
            CultureInfo.InvariantCulture
        );
}
