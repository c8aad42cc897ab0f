using System.Runtime.Intrinsics;

namespace FemCore;

/// <summary>The four third derivatives of a function.</summary>
internal readonly record struct ThirdDerivative(double XXX, double XXY, double XYY, double YYY)
{
    public const int Count = 4;

    public static ThirdDerivative operator +(ThirdDerivative left, ThirdDerivative right) =>
        new(left.XXX + right.XXX, left.XXY + right.XXY, left.XYY + right.XYY, left.YYY + right.YYY);

    public static ThirdDerivative operator *(double factor, ThirdDerivative third) =>
        new(factor * third.XXX, factor * third.XXY, factor * third.XYY, factor * third.YYY);

    /// <summary>The sum g_a H_bc + g_b H_ac + g_c H_ab, which the chain rule needs.</summary>
    public static ThirdDerivative Product(Vector2D g, Tensor2D h) =>
        new(3 * g.X * h.XX, 2 * g.X * h.XY + g.Y * h.XX, g.X * h.YY + 2 * g.Y * h.XY, 3 * g.Y * h.YY);

    /// <summary>The derivative of the Hessian along a vector.</summary>
    public Tensor2D Along(Vector2D direction)
    {
        var mixed = direction.X * XXY + direction.Y * XYY;
        return new Tensor2D(direction.X * XXX + direction.Y * XXY, mixed, mixed, direction.X * XYY + direction.Y * YYY);
    }

    /// <summary>The derivatives along the columns of a matrix, in place of the axes.</summary>
    public ThirdDerivative InAxes(Tensor2D axes)
    {
        var first = new Vector2D(axes.XX, axes.YX);
        var second = new Vector2D(axes.XY, axes.YY);
        var twiceFirst = Along(first) * first;
        var twiceSecond = Along(second) * second;
        return new ThirdDerivative(
            twiceFirst.Dot(first),
            twiceFirst.Dot(second),
            twiceSecond.Dot(first),
            twiceSecond.Dot(second)
        );
    }

    /// <summary>As the low half of a jet, which is how a shape's recipe holds weights on third derivatives.</summary>
    public Jet ToJet() => new() { Low = Vector256.Create(XXX, XXY, XYY, YYY) };
}
