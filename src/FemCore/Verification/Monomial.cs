namespace FemCore.Verification;

/// <summary>The function xⁱ yʲ, with its derivatives of any order.</summary>
public sealed class Monomial
{
    private readonly int powerOfX;
    private readonly int powerOfY;

    internal Monomial(int powerOfX, int powerOfY, int component)
    {
        this.powerOfX = powerOfX;
        this.powerOfY = powerOfY;
        Component = component;
    }

    /// <summary>
    /// The component of a product space that it is in; the others are zero. In a scalar space it is 0.
    /// </summary>
    public int Component { get; }

    internal bool IsConstant => powerOfX + powerOfY == 0;

    /// <summary>The value.</summary>
    public double Value(Vector2D position) => Derivative(0, 0, position);

    /// <summary>The first derivatives.</summary>
    public Vector2D Gradient(Vector2D position) => new(Derivative(1, 0, position), Derivative(0, 1, position));

    /// <summary>The second derivatives.</summary>
    public Tensor2D Hessian(Vector2D position) =>
        new(
            Derivative(2, 0, position),
            Derivative(1, 1, position),
            Derivative(1, 1, position),
            Derivative(0, 2, position)
        );

    /// <summary>The derivative that is taken so many times along x, and so many along y.</summary>
    public double Derivative(int alongX, int alongY, Vector2D position) =>
        Power(position.X, powerOfX, alongX) * Power(position.Y, powerOfY, alongY);

    /// <summary>The formula.</summary>
    public override string ToString() => Invariant($"x^{powerOfX} y^{powerOfY}");

    private static double Power(double x, int power, int derivatives) =>
        derivatives > power
            ? 0
            : Enumerable
                .Range(power - derivatives + 1, derivatives)
                .Aggregate(Math.Pow(x, power - derivatives), (product, factor) => product * factor);
}
