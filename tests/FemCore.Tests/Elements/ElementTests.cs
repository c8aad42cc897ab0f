using MathNet.Numerics;

namespace FemCore.Tests;

public class ElementTests
{
    public static TheoryData<int> Degrees => [.. Enumerable.Range(0, 9)];

    [Fact]
    public void Quadrature_is_positive_and_exact_to_its_degree()
    {
        foreach (var degree in Enumerable.Range(0, 25))
        {
            var rule = Quadrature.OnTriangle(degree);
            var line = Quadrature.OnSide(0, degree);
            rule.Weights.Should().OnlyContain(weight => weight > 0);
            rule.Points.Should().OnlyContain(at => at.X > 0 && at.Y > 0 && at.X + at.Y < 1);
            line.Points.Zip(line.Weights, (at, weight) => weight * Math.Pow(at.X, degree))
                .Sum()
                .ShouldBeWithin(1e-13, 1.0 / (degree + 1));
            foreach (var (i, j) in Enumerable.Range(0, degree + 1).Select(i => (i, degree - i)))
            {
                rule.Points.Zip(rule.Weights, (at, weight) => weight * Math.Pow(at.X, i) * Math.Pow(at.Y, j))
                    .Sum()
                    .ShouldBeWithin(
                        1e-12,
                        2
                            * SpecialFunctions.Factorial(i)
                            * SpecialFunctions.Factorial(j)
                            / SpecialFunctions.Factorial(degree + 2)
                    );
            }
        }
    }

    [Theory]
    [MemberData(nameof(Degrees))]
    public void A_basis_reproduces_a_polynomial_with_its_derivatives(int degree) =>
        Gen.Select(Gen.Double[0, 0.5], Gen.Double[0, 0.5])
            .ForAll(10, at =>
            {
                var element = LagrangeElement.OfDegree(degree);
                var terms = element
                    .Evaluate(at)
                    .Zip(element.Nodes, (basis, node) => (basis, Weight: Math.Pow(Linear(node), degree)))
                    .ToList();
                terms
                    .Sum(term => term.Weight * term.basis.Value)
                    .Should()
                    .BeApproximately(Math.Pow(Linear(at), degree), 1e-13);
                terms
                    .Sum(term => term.Weight * term.basis.Gradient.Y)
                    .Should()
                    .BeApproximately(-0.2 * degree * Math.Pow(Linear(at), degree - 1), 1e-12);
                terms
                    .Sum(term => term.Weight * term.basis.Hessian.XY)
                    .Should()
                    .BeApproximately(-0.06 * degree * (degree - 1) * Math.Pow(Linear(at), degree - 2), 1e-10);

                static double Linear(Vector2D point) => 0.7 + 0.3 * point.X - 0.2 * point.Y;
            });

    // Equally spaced nodes have a Lebesgue constant of 24 at this degree, and the best known have 5.
    [Fact]
    public void The_basis_of_degree_8_is_well_conditioned() =>
        ReferenceTriangle
            .EquallySpaced(40)
            .Max(at => LagrangeElement.OfDegree(8).Evaluate(at).Sum(basis => Math.Abs(basis.Value)))
            .Should()
            .BeLessThan(7);

    [Fact]
    public void Degrees_beyond_8_are_refused() =>
        Refuses<ArgumentOutOfRangeException>(() => LagrangeElement.OfDegree(9), "*0 to 8, not 9*");
}
