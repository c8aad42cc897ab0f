using System.Runtime.Intrinsics;
using CsCheck;

namespace FemCore.Tests;

/// <summary>The expected values are those of the runtime's scalar functions.</summary>
public class QuadDualTests
{
    [Fact]
    public void The_exponential_is_right_to_the_last_bits() =>
        Gen.Double[-699, 699]
            .ForAll(2000, x => Exponentials.Exp(Vector256.Create(x))[1].ShouldBeWithin(5e-16, Math.Exp(x)));

    [Fact]
    public void The_logarithm_is_right_to_the_last_bits() =>
        Gen.OneOf(Gen.Double[-690, 690], Gen.Double[-1, 1])
            .Select(Math.Exp)
            .ForAll(2000, x => Exponentials.Log(Vector256.Create(x))[2].ShouldBeWithin(7e-16, Math.Log(x)));

    [Theory]
    [InlineData(0)]
    [InlineData(-1)]
    [InlineData(-800)]
    [InlineData(800)]
    [InlineData(double.Epsilon)]
    [InlineData(double.PositiveInfinity)]
    [InlineData(double.NaN)]
    public void Arguments_at_the_ends_of_the_range_give_the_usual_results(double x)
    {
        var lanes = Vector256.Create(800, x, 0, 1);
        Exponentials.Exp(lanes)[1].Should().Be(Math.Exp(x));
        Exponentials.Log(lanes)[1].Should().Be(Math.Log(x));
    }

    [Fact]
    public void Each_lane_is_a_dual_number() =>
        Gen.Double[0.2, 3]
            .Array[4]
            .ForAll(200, values =>
            {
                var found = Formula(new QuadDual(Vector256.Create(values), Vector256<double>.One));
                for (var lane = 0; lane < QuadDual.Count; lane++)
                {
                    var expected = Formula(new Dual(values[lane], 1));
                    found.At(lane).Value.Should().BeApproximately(expected.Value, 1e-13);
                    found.At(lane).Derivative.Should().BeApproximately(expected.Derivative, 1e-13);
                }
            });

    private static T Formula<T>(T x)
        where T : struct, IDual<T> =>
        T.Exp(1 - x) / (x + 1) + T.Pow(x, 0.3 * x) + T.Min(x, 2) * T.Max(x * x, 1) + T.IfAtMost(x, 1.5, x, 2 * x);
}
