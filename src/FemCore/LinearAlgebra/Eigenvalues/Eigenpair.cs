using System.Numerics;

namespace FemCore;

/// <summary>A solution of K x = λ M x. Immutable.</summary>
public sealed class Eigenpair
{
    private readonly double[] realPart;
    private readonly double[] imaginaryPart;

    internal Eigenpair(Complex value, double[] realPart, double[] imaginaryPart, double residual)
    {
        Value = value;
        this.realPart = realPart;
        this.imaginaryPart = imaginaryPart;
        Residual = residual;
    }

    /// <summary>The eigenvalue λ. It is real if K and M are symmetric and M is positive semidefinite.</summary>
    public Complex Value { get; }

    /// <summary>
    /// The real part of x, for <see cref="Assembler.ToField"/>. In the symmetric case the vectors are orthonormal in M,
    /// and otherwise each has length 1.
    /// </summary>
    public ReadOnlySpan<double> RealPart => realPart;

    /// <summary>The imaginary part of x, which is zero for a real eigenvalue.</summary>
    public ReadOnlySpan<double> ImaginaryPart => imaginaryPart;

    /// <summary>
    /// The length of K x − λ M x over that of |K| |x| + |λ| |M| |x|. Round-off alone gives about 1e-16.
    /// </summary>
    public double Residual { get; }
}
