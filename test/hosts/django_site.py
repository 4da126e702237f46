"""A Django site with its admin, a nonce policy, and two pages with an island."""
import secrets
import sys
import time

import django
from django.conf import settings

settings.configure(
    SECRET_KEY=secrets.token_hex(),
    ALLOWED_HOSTS=['127.0.0.1'],
    ROOT_URLCONF=__name__,
    STATIC_URL='/static/',
    SECURE_PROXY_SSL_HEADER=('HTTP_X_FORWARDED_PROTO', 'https'),
    DATABASES={'default': {'ENGINE': 'django.db.backends.sqlite3', 'NAME': 'site.db'}},
    INSTALLED_APPS=[
        f'django.contrib.{name}' for name in ['admin', 'auth', 'contenttypes', 'sessions', 'messages', 'staticfiles']
    ],
    MIDDLEWARE=[
        'django.middleware.gzip.GZipMiddleware',
        'django.contrib.sessions.middleware.SessionMiddleware',
        'django.middleware.common.CommonMiddleware',
        'django.middleware.csrf.CsrfViewMiddleware',
        'django.contrib.auth.middleware.AuthenticationMiddleware',
        'django.contrib.messages.middleware.MessageMiddleware',
    ],
    TEMPLATES=[{
        'BACKEND': 'django.template.backends.django.DjangoTemplates',
        'APP_DIRS': True,
        'OPTIONS': {'context_processors': [
            'django.template.context_processors.request',
            'django.contrib.auth.context_processors.auth',
            'django.contrib.messages.context_processors.messages',
        ]},
    }],
)
django.setup()

from django.contrib import admin
from django.contrib.auth.models import User
from django.core.management import call_command
from django.http import HttpResponse, StreamingHttpResponse
from django.urls import path

START = '<!doctype html><title>Shop</title><p>' + 'Some text. ' * 500 + '</p>'
END = '<x-counter start="3" client:interaction></x-counter></html>'


def own(request):
    response = HttpResponse(f'{START}<h1>{request.user}</h1>{END}')
    response['Content-Security-Policy'] = f"script-src 'nonce-{secrets.token_urlsafe()}' 'strict-dynamic'"
    return response


def cached(request):
    return HttpResponse(f'{START}{secrets.token_hex()}{END}', headers={'Cache-Control': 'public, max-age=600'})


def slow(request):
    def parts():
        yield START
        time.sleep(0.3)
        yield END
    return StreamingHttpResponse(parts())


urlpatterns = [path('admin/', admin.site.urls), path('', own), path('cached', cached), path('slow', slow)]

call_command('migrate', verbosity=0)
User.objects.create_superuser('admin', password='for this test')
call_command('runserver', f'127.0.0.1:{sys.argv[1]}', '--noreload', '--insecure')
