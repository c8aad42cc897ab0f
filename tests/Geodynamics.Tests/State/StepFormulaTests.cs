using CsCheck;

namespace Geodynamics.Tests;

public class StepFormulaTests
{
    private static readonly Snapshot Level = new ConvectionModel(Mesh.UnitSquare(1)) { Rayleigh = 0 }
        .InitialState()
        .History.Present;

    /// <summary>A backward difference of order k is exact for the power k, and misses the next by the product of its gaps.</summary>
    [Fact]
    public void Any_steps_give_an_exact_difference_and_the_error_of_the_next_power() =>
        Gen.Select(Gen.Double[0.5, 2].Array[7], Gen.Int[1, 3])
            .Sample(
                (gaps, order) =>
                {
                    double[] times = [.. gaps.Select((_, level) => -gaps[..(level + 1)].Sum())];
                    var levels = Array.ConvertAll(times, time =>
                        Level.At(time, name => Level[name], Level.Compositions)
                    );
                    var formula = new StepFormula(time: 0, levels, order);
                    double Derivative(int power) =>
                        formula.Storage
                        - formula.OnPast.Zip(times, (weight, time) => weight * Math.Pow(1 + time, power)).Sum();
                    double Size(double[] weights) =>
                        Math.Abs(
                            weights
                                .Zip(times.Prepend(0), (weight, time) => weight * Math.Pow(1 + time, order + 1))
                                .Sum()
                        );

                    Derivative(order).Should().BeApproximately(order, 1e-9);
                    var error = Math.Abs(Derivative(order + 1) - order - 1) / formula.Storage;

                    // After a step that is shorter than the earlier ones, the estimate allows for a kink.
                    var caution = Math.Max(1, times[order] / ((order + 1) * times[0]));
                    formula.ErrorOfValue(Size).ShouldBeWithin(1e-8, of: caution * error);
                },
                seed: "0N0XIzNsQ0O2",
                iter: 50
            );
}
