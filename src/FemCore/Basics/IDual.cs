namespace FemCore;

/// <summary>A value with its derivative, at one point or at several, so that a law is written once for both.</summary>
/// <typeparam name="T">The number itself.</typeparam>
internal interface IDual<T>
    where T : struct, IDual<T>
{
    static abstract implicit operator T(double value);

    static abstract T operator +(T left, T right);

    static abstract T operator -(T left, T right);

    static abstract T operator *(T left, T right);

    static abstract T operator /(T left, T right);

    static abstract T Exp(T x);

    static abstract T Pow(T x, T exponent);

    static abstract T Min(T left, T right);

    static abstract T Max(T left, T right);

    /// <summary>One number where left ≤ right, and another elsewhere. It stands for a branch.</summary>
    static abstract T IfAtMost(T left, T right, T then, T otherwise);

    /// <summary>The least and the largest of its values.</summary>
    static abstract (double Low, double High) Range(T x);
}
