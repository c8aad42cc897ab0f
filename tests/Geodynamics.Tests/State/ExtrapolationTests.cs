namespace Geodynamics.Tests;

public class ExtrapolationTests
{
    [Fact]
    public void A_polynomial_of_its_degree_is_continued_exactly_from_uneven_times()
    {
        var random = new Random(5);
        for (var trial = 0; trial < 100; trial++)
        {
            var degree = random.Next(5);
            var root = random.NextDouble();
            double[] times =
            [
                .. Enumerable
                    .Range(1, degree + random.Next(1, 4))
                    .Select(level => 1000 - level + 0.8 * random.NextDouble()),
            ];
            Extrapolation
                .Weights(times, 1001, degree)
                .Zip(times, (weight, time) => weight * Polynomial(time))
                .Sum()
                .ShouldBeWithin(1e-9, Polynomial(1001));

            double Polynomial(double time) => Math.Pow(time - 999 - root, degree);
        }
    }

    [Fact]
    public void More_values_than_the_degree_needs_give_the_regression_line() =>
        Extrapolation
            .Weights([2, 1, 0], 3, degree: 1)
            .Should()
            .Equal([4.0 / 3, 1.0 / 3, -2.0 / 3], (found, wanted) => Math.Abs(found - wanted) < 1e-14);

    [Fact]
    public void Too_few_values_lower_the_degree() =>
        Extrapolation
            .Weights([1, 0], 2, degree: 4)
            .Should()
            .Equal([2.0, -1.0], (found, wanted) => Math.Abs(found - wanted) < 1e-14);
}
