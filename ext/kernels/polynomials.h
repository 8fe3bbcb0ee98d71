/* Chebyshev fits, written by fit_polynomials.py. */

/* (exp(x) - 1 - x) / x^2 for |x| <= log(2) / 2; error below 1.0e-18 */
PL_INLINE double exp_polynomial(double x)
{
    double xx = x * x;
    double even = 2.0914707069612355e-09;
    even = even * xx + 2.7557273594799413e-07;
    even = even * xx + 2.480158732558584e-05;
    even = even * xx + 0.0013888888888883737;
    even = even * xx + 0.04166666666666667;
    even = even * xx + 0.5;
    double odd = 2.510524515390137e-08;
    odd = odd * xx + 2.755725533255441e-06;
    odd = odd * xx + 0.00019841269874873975;
    odd = odd * xx + 0.00833333333332612;
    odd = odd * xx + 0.1666666666666667;
    return even + odd * x;
}

/* (2 atanh(s) - 2 s) / s^3 in x = s^2 <= 0.0295; error below 3.0e-16 */
PL_INLINE double log_polynomial(double x)
{
    double xx = x * x;
    double even = 0.14619343453512615;
    even = even * xx + 0.18182896183483085;
    even = even * xx + 0.28571428626570206;
    even = even * xx + 0.666666666666667;
    double odd = 0.15331487235865734;
    odd = odd * xx + 0.2222221103781659;
    odd = odd * xx + 0.3999999999989819;
    return even + odd * x;
}

/* (z + 5) S(z) / f(z) in x = (z - 5) / (z + 5); error below 5.0e-17 */
PL_INLINE double mills_polynomial(double x)
{
    double xx = x * x;
    double even = -1.965897514060792e-09;
    even = even * xx + 2.3233082822407688e-08;
    even = even * xx + -1.6895078591571062e-07;
    even = even * xx + 1.0865133209887184e-06;
    even = even * xx + -6.940506858781764e-06;
    even = even * xx + 4.181267401104045e-05;
    even = even * xx + -0.00014883252059344658;
    even = even * xx + -0.0019999620687632703;
    even = even * xx + 0.05212550242204108;
    even = even * xx + 0.4136447157321585;
    even = even * xx + 1.2415470615738775;
    even = even * xx + 1.9280810471531575;
    double odd = -3.5573873117805345e-10;
    odd = odd * xx + 3.314020691968214e-09;
    odd = odd * xx + -1.7716963138555688e-08;
    odd = odd * xx + 9.714014071295069e-08;
    odd = odd * xx + -8.364769830196537e-07;
    odd = odd * xx + 9.97501988709202e-06;
    odd = odd * xx + -0.0001247357503070591;
    odd = odd * xx + 0.0013658591836822542;
    odd = odd * xx + -0.007503282824110726;
    odd = odd * xx + -0.17325473408686237;
    odd = odd * xx + -0.7859110755465564;
    odd = odd * xx + -1.66786659518896;
    return even + odd * x;
}
